title: Files as format 1 reads them, rightly or not
runs: 1
until: 1
scenarios:
  - {name: all-pairs-tie-0-1.csv, graph: {file: ../../forms/all-pairs-tie-0-1.csv}}
  - {name: edges-1-to-6.csv, graph: {file: ../../forms/edges-1-to-6.csv}}
  - {name: float-ids-one-column.csv, graph: {file: ../../forms/float-ids-one-column.csv}}
  - {name: gephi-type-mixed.csv, graph: {file: ../../forms/gephi-type-mixed.csv}}
  - {name: gml-edge-directed.gml, graph: {file: ../../forms/gml-edge-directed.gml}}
  - {name: guess.gdf, graph: {file: ../../forms/guess.gdf}}
  - {name: header-t-i-j.csv, graph: {file: ../../forms/header-t-i-j.csv}}
  - {name: igraph-names.graphml, graph: {file: ../../forms/igraph-names.graphml}}
  - {name: matrix-header-V.csv, graph: {file: ../../forms/matrix-header-V.csv}}
  - {name: matrix-header-names.csv, graph: {file: ../../forms/matrix-header-names.csv}}
  - {name: matrix-header-numbers.csv, graph: {file: ../../forms/matrix-header-numbers.csv}}
  - {name: networkx-numeric-labels.gml, graph: {file: ../../forms/networkx-numeric-labels.gml}}
  - {name: nodes-row-numbers-overlap.csv, graph: {file: ../../forms/nodes-row-numbers-overlap.csv}}
  - {name: pandas-noindex-default-columns.csv, graph: {file: ../../forms/pandas-noindex-default-columns.csv}}
  - {name: r-na-isolates.csv, graph: {file: ../../forms/r-na-isolates.csv}}
  - {name: time-first-tij.dat, graph: {file: ../../forms/time-first-tij.dat}}
  - {name: trivial.tgf, graph: {file: ../../forms/trivial.tgf}}
  - {name: two-mode-matrix.csv, graph: {file: ../../forms/two-mode-matrix.csv}}
  - {name: unix-time-third.txt, graph: {file: ../../forms/unix-time-third.txt}}
  - {name: yed-labels.graphml, graph: {file: ../../forms/yed-labels.graphml}}
  - {name: node-table, graph: {file: ../../forms/edges-1-to-6.csv, nodes: ../../forms/nodes-row-numbers-overlap.csv}}
  - {name: adjacency-list, graph: {file: ../../forms/gephi-adjacency-list.csv, header: false, weights: false}}
  - {name: ids-before-labels, graph: {file: ../../forms/networkx-numeric-labels.gml}, zealots: [{opinion: 1, nodes: [3]}]}
