import { createReadStream } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import type { Summary } from '../api/summary.ts';
import type { Timing } from './figures.ts';
import { generatedInput, type InputName } from './inputs.ts';
import { measure, type Program } from './measure.ts';
import { python } from './peers.ts';

export const ROOT = join(import.meta.dirname, '..');

export interface Settings {
  scale: number;
  runs: number;
  wikiVote: string;
  roads: string;
  network: string;
  only: string;
  /** For results, which are removed afterwards. */
  folder: string;
}

/** A timed program, and the folder that it wrote. */
export interface Result {
  timing: Timing;
  output: string;
}

export interface GraphJobResult extends Result {
  summary: Summary;
}

export interface GraphJobOptions extends Omit<Program, 'command'> {
  runs?: number;
  executors?: number;
  report?: boolean;
  /** A bucket to write to, in place of a local folder. */
  bucket?: string;
  /** Run it even if it has been run before. */
  again?: boolean;
  /** A built checkout to run, in place of this one. */
  checkout?: string;
}

/** What the jobs measure with. A run that several jobs ask for is made once. */
export class Bench {
  readonly settings: Settings;
  readonly #results = new Map<string, GraphJobResult>();
  #outputs = 0;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** Read through once, so that no program pays for a cold disk. Under a cap every one does. */
  async input(name: InputName, cache: 'warm' | 'cold' = 'warm'): Promise<string> {
    const path = await generatedInput(name, this.settings.scale);
    if (cache === 'cold') return path;
    await finished(createReadStream(path, { highWaterMark: 2 ** 22 }).resume());
    return path;
  }

  async graphJob(name: string, spec: object, options: GraphJobOptions = {}) {
    const { runs, executors, report = false, bucket, again, checkout = ROOT, ...program } = options;
    const launcher = join(checkout, 'bin/graphjob.js');
    const key = JSON.stringify([name, spec, options]);
    const known = this.#results.get(key);
    if (known && !again) return known;
    const { timing, output } = await this.#fastest(name, runs, async (folder) => {
      const manifest = `${folder}.yaml`;
      const uri = bucket ? `${bucket}/result-${this.#outputs}` : folder;
      const whole = { ...spec, executors: { count: executors }, output: { uri, report } };
      const header = { apiVersion: 'graphjob.io/v1alpha1', kind: 'GraphJob' };
      const job = { ...header, metadata: { name: 'bench' }, spec: whole };
      await writeFile(manifest, JSON.stringify(job));
      return { ...program, command: [process.execPath, launcher, 'run', manifest, '--json'] };
    });
    const result = { timing, output, summary: timing.summary as Summary };
    this.#results.set(key, result);
    return result;
  }

  /** `program` is given a new folder to write to, and prints its stages or a summary as JSON. */
  peer(name: string, program: (output: string) => Promise<Program>, runs?: number) {
    return this.#fastest(name, runs, program);
  }

  /** Throws unless the result agrees, and otherwise says how closely. */
  async check(method: string, result: Result, ...args: string[]): Promise<string> {
    console.error(`Checking ${result.timing.name}`);
    const { stdout } = await measure(await python('check.py', [method, result.output, ...args]));
    return stdout.trim();
  }

  async #fastest(
    name: string,
    runs = this.settings.runs,
    program: (output: string) => Promise<Program>,
  ): Promise<Result> {
    const measurements = [];
    let output = '';
    for (let run = 1; run <= runs; run++) {
      if (output) await rm(output, { recursive: true, force: true });
      output = join(this.settings.folder, `result-${++this.#outputs}`);
      const prepared = await program(output);
      console.error(`Timing ${name}, run ${run} of ${runs}`);
      measurements.push(await measure(prepared));
    }
    const everyRunSeconds = measurements.map(({ seconds }) => seconds);
    const { seconds, peakBytes, stdout } = measurements.toSorted(
      (a, b) => a.seconds - b.seconds,
    )[0];
    const printed = JSON.parse(stdout.slice(stdout.search(/^\{/m)));
    const summary = 'formatVersion' in printed ? printed : undefined;
    const stageSeconds = printed.seconds;
    return { output, timing: { name, seconds, everyRunSeconds, stageSeconds, peakBytes, summary } };
  }
}
