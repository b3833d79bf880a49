import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { underCap, type Cap } from './memory-cap.ts';
import { ProcessTree } from './process-tree.ts';

const LOOK_EVERY_MS = 25;
/**
 * A look costs about 1 ms, which a program pays only if it leaves no core free. So where cores are
 * compared, and memory is not, looks are rare once each core has its process.
 */
const PINNED_LOOK_EVERY_MS = 500;

export interface Program {
  command: string[];
  env?: NodeJS.ProcessEnv;
  /** Holds the program to these cores, and each of its children to one of them. */
  cores?: number[];
  cap?: Cap;
}

export interface Measurement {
  seconds: number;
  peakBytes: number[];
  stdout: string;
}

/** Runs a program to its end, and throws its error output if it fails. */
export async function measure({ command, env, cores, cap }: Program): Promise<Measurement> {
  if (cap)
    return underCap(cap, (prefix) => measure({ command: [...prefix, ...command], env, cores }));
  const [file, ...args] = cores ? ['taskset', '-c', cores.join(), ...command] : command;
  const start = performance.now();
  const child = spawn(file, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  await once(child, 'spawn');
  const tree = new ProcessTree(child.pid as number);
  const pin = cores && pinInTurn(cores);
  const look = (): void => {
    tree.look(pin);
    const allPinned = cores !== undefined && tree.peakBytes.length > cores.length;
    watch = setTimeout(look, allPinned ? PINNED_LOOK_EVERY_MS : LOOK_EVERY_MS);
  };
  let watch = setTimeout(look, LOOK_EVERY_MS);
  const output = Promise.all([text(child.stdout), text(child.stderr)]);
  const [code, signal] = await once(child, 'exit');
  const seconds = (performance.now() - start) / 1000;
  clearTimeout(watch);
  const [stdout, stderr] = await output;
  if (code !== 0) {
    throw new Error(`${command.join(' ')} ended with ${code ?? signal}\n${stderr.slice(-4000)}`);
  }
  return { seconds, peakBytes: tree.peakBytes, stdout };
}

function pinInTurn(cores: number[]): (pid: number) => void {
  let turn = 0;
  return (pid) => {
    const core = cores[turn++ % cores.length];
    execFile('taskset', ['-a', '-c', '-p', `${core}`, `${pid}`], (error) => {
      if (error) console.error(`Process ${pid} was not held to core ${core}: ${error.message}`);
    });
  };
}
