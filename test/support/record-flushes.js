// Loaded into each process of a command. Logs every flush as it begins and ends, and every new name.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { fsync, linkSync, openSync } = fs;
const record = (event) => fs.appendFileSync(process.env.FLUSH_LOG, `${JSON.stringify(event)}\n`);
const paths = new Map();
let flushes = 0;

fs.openSync = (path, ...options) => {
  const fd = openSync(path, ...options);
  paths.set(fd, path);
  return fd;
};
fs.fsync = (fd, done) => {
  const flush = `${process.pid}:${flushes++}`;
  record({ begun: flush, path: paths.get(fd) });
  fsync(fd, (error) => {
    if (!error) record({ ended: flush });
    done(error);
  });
};
fs.linkSync = (draft, path) => {
  linkSync(draft, path);
  record({ named: path, draft });
};
syncBuiltinESMExports();
