// The files that stand beside a result's tables.
export const SUMMARY = 'summary.json';
export const REPORT = 'report.html';
