// Counts the events of a running experiment by scenario, with the stock NATS and Arrow libraries alone.
//
//   npm ci --prefix examples/node
//   node examples/node/consumer.js nats://127.0.0.1:4222 echo-chamber
//
// Start it before the experiment. It drops repeats and reports gaps, as docs/stream.md describes.

import { connect } from "@nats-io/transport-node";
import { tableFromIPC } from "apache-arrow";

const [url, name] = process.argv.slice(2);
if (!name) throw new Error("usage: consumer.js URL NAME");
const connection = await connect({ servers: url, token: process.env.NATS_TOKEN });
const subscription = connection.subscribe(`zealot.${name}.live.>`);
await connection.flush();
console.error("listening");

/** @type {Map<string, number>} */
const nextRow = new Map(); // by task
/** @type {Map<string, number>} */
const counts = new Map(); // by scenario
let seen = 0;
for await (const message of subscription) {
  const [table, , task] = message.subject.split(".").slice(3);
  if (table === "end") {
    const end = /** @type {{state: string, events: number}} */ (message.json());
    if (end.state !== "finished" || end.events !== seen) {
      console.error(`the experiment has ${end.state} with ${end.events} events, of which ${seen} were seen`);
      process.exitCode = 1;
    }
    break;
  }
  if (table !== "events" || !message.headers) continue;
  const first = Number(message.headers.get("Zealot-First-Row"));
  const expected = nextRow.get(task) ?? 0;
  if (first > expected) console.error(`missed ${first - expected} events of task ${task}`);

  // A task that is tried again repeats its rows, in frames that are cut differently.
  const frame = tableFromIPC(message.data);
  if (first + frame.numRows <= expected) continue;
  const events = frame.slice(Math.max(expected - first, 0));
  nextRow.set(task, first + frame.numRows);

  const scenario = message.headers.get("Zealot-Scenario");
  counts.set(scenario, (counts.get(scenario) ?? 0) + events.numRows);
  seen += events.numRows;
}
await connection.close();
for (const scenario of [...counts.keys()].sort()) console.log(scenario, counts.get(scenario));
