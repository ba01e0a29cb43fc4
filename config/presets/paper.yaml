# Table 1 and Figure 2 of Vendeville, Guedj and Zhou (2022): on any connected graph with
# zealots placed at random, N1 settles at phi = n z1 / (z0 + z1).
name: paper
title: The voter model with zealots on ten graphs
runs: 500
until: 200
window: [20, 100]     # as the paper's formula states it
plot_until: 50        # where the report's figure of N1(t) ends
zealots:
  - {opinion: 0, count: 20}
  - {opinion: 1, count: 40}
scenarios:
  - name: complete
    graph: {model: complete, n: 100}
    published: {error_pct: 0.8, sd_pct: 0.6}
  - name: er-0.1
    graph: {model: erdos_renyi, n: 100, p: 0.1}
    published: {error_pct: 1.7, sd_pct: 1.2}
  - name: er-0.3
    graph: {model: erdos_renyi, n: 100, p: 0.3}
    published: {error_pct: 1.0, sd_pct: 0.7}
  - name: er-0.5
    graph: {model: erdos_renyi, n: 100, p: 0.5}
    published: {error_pct: 0.9, sd_pct: 0.6}
  - name: ws-0.01
    graph: {model: watts_strogatz, n: 100, k: 4, rewire: 0.01}
    published: {error_pct: 2.5, sd_pct: 1.9}
  - name: ws-0.05
    graph: {model: watts_strogatz, n: 100, k: 4, rewire: 0.05}
    published: {error_pct: 2.6, sd_pct: 1.9}
  - name: ws-0.1
    graph: {model: watts_strogatz, n: 100, k: 4, rewire: 0.1}
    published: {error_pct: 2.4, sd_pct: 1.9}
  - name: ba-1
    graph: {model: barabasi_albert, n: 100, m: 1}
    published: {error_pct: 4.7, sd_pct: 3.5}
  - name: ba-3
    graph: {model: barabasi_albert, n: 100, m: 3}
    published: {error_pct: 3.3, sd_pct: 2.4}
  - name: ba-5
    graph: {model: barabasi_albert, n: 100, m: 5}
    published: {error_pct: 2.8, sd_pct: 2.1}
