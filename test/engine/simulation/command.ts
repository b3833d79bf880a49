import { spawnSync } from 'node:child_process';

/** Through npm, whose script has the flags that make it quick. */
export function runSimulation(...args) {
  const command = ['run', '--silent', '--ignore-scripts', 'simulate', '--', ...args];
  return spawnSync('npm', command, { encoding: 'utf8' });
}
