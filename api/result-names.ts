// The files that stand beside a result's tables.
export const SUMMARY = 'summary.json';
export const REPORT = 'report.html';

// The tables that are no one analysis's.
export const MAP_TABLE = 'map';
export const NODE_TABLE = 'nodes';
