// Each analysis on each shape, under the lowest cap that GraphJob accepts for it.
import { open, rm } from 'node:fs/promises';
import type { Bench, GraphJobResult } from '../bench.ts';
import { totalBytes, type Outcome, type Target } from '../figures.ts';
import { generatedInput, type InputName } from '../inputs.ts';
import { KilledForMemory } from '../memory-cap.ts';

const MIB = 2 ** 20;
const LEAST_MIB = 256;
const RUNG = 1.15;

/** With the share of each that is generated. */
const SHAPES = { headline: 1 / 4, sparse: 1 / 8, hub: 1 / 8, duplicates: 1 / 10 };

const ANALYSES: Record<string, (someId: string) => object> = {
  pageRank: () => ({ pageRank: { iterations: 3 } }),
  components: () => ({ components: {} }),
  degree: () => ({ degree: {} }),
  recommendations: () => ({ pageRank: { iterations: 3 }, recommendations: { topK: 3 } }),
  distances: (someId) => ({ distances: { from: [someId], direction: 'both' } }),
  communities: () => ({ communities: {} }),
  labelPropagation: () => ({ labelPropagation: { iterations: 3 } }),
  strongComponents: () => ({ strongComponents: {} }),
  cores: () => ({ cores: {} }),
  triangles: () => ({ triangles: {} }),
  similar: () => ({ similar: { topK: 3, maxNeighbourDegree: 30 } }),
  betweenness: () => ({ betweenness: { samples: 4 } }),
  harmonic: () => ({ harmonic: { samples: 4 } }),
  hits: () => ({ hits: { tolerance: 0.05 } }),
};

/** Raises the cap for as long as the job is refused. No result means that it was killed. */
async function inLeast(
  bench: Bench,
  name: string,
  spec: object,
): Promise<{ mib: number; result?: GraphJobResult }> {
  for (let mib = LEAST_MIB; ; mib = Math.round(mib * RUNG)) {
    try {
      const cap = { bytes: mib * MIB, inputs: [] };
      const result = await bench.graphJob(name, spec, { runs: 1, cap });
      await rm(result.output, { recursive: true });
      return { mib, result };
    } catch (error) {
      if (error instanceof KilledForMemory) return { mib };
      if (!/ended with 2\n[^]*memory/.test((error as Error).message)) throw error;
    }
  }
}

export async function limits(bench: Bench): Promise<Outcome> {
  const targets: Target[] = [];
  const attempt = async (name: string, uri: string, analyses: object) => {
    if (!name.includes(bench.settings.only)) return;
    const { mib, result } = await inLeast(bench, name, { edges: { uri }, analyses });
    // A process's peak counts the pages of Node that it shares, so the sum can pass the cap.
    const peaks = result ? `, peaks of ${Math.round(totalBytes(result.timing) / MIB)}` : '';
    const what = `${name} in ${mib} MiB${peaks}: kills`;
    targets.push({ what, value: Number(!result), unit: '', atMost: 0 });
    console.error(what, Number(!result));
  };
  for (const [shape, share] of Object.entries(SHAPES)) {
    const uri = await generatedInput(shape as InputName, share * bench.settings.scale);
    const someId = await firstId(uri);
    for (const [name, analyses] of Object.entries(ANALYSES)) {
      await attempt(`${name} on ${shape}`, uri, analyses(someId));
    }
  }
  await attempt('communities on the whole headline', await bench.input('headline'), {
    communities: {},
  });
  await attempt('long lists of recommendations', await generatedInput('headline', 0.002), {
    recommendations: { hops: 6, topK: 400 },
  });
  return { timings: [], agreement: [], targets };
}

async function firstId(path: string): Promise<string> {
  for await (const line of (await open(path)).readLines({ end: 1000 })) {
    if (!line.startsWith('#')) return line.split(' ')[0];
  }
  throw new Error(`${path} has no edges`);
}
