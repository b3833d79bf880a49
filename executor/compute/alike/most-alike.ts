// For each own node, the nodes that share most with it: a row of a sparse matrix product (Gustavson,
// 1978), of which only the best few are kept. Own nodes go in waves. Each wave is sent the
// in-neighbours of its out-neighbours, and adds up what each node that those name shares.
import { InputError } from '../../../api/errors.ts';
import { formatCount } from '../../../api/wording.ts';
import { concatRows, sliceRows } from '../../columns/frame.ts';
import { sum } from '../../columns/rows.ts';
import { lookUp } from '../../exchange/spread-rows.ts';
import type { EdgeStream } from '../edge-stream.ts';
import type { Site } from '../list-waves.ts';
import { emptySpan, planWaves, sendFollowers, type Span } from './followers.ts';
import { Matcher, type Likeness, type Matches } from './matcher.ts';

/** A match is held twice: in its wave, and in the whole answer. */
const MATCH_BYTES = 32;

export async function mostAlike(
  site: Site,
  inEdges: EdgeStream,
  likeness: Likeness,
): Promise<Matches> {
  const { steps, starts, freeBytes } = site;
  const mostRows = Math.floor(freeBytes / MATCH_BYTES);

  async function matchAll(spans: Span[], room: number): Promise<Matches> {
    const own = spans[steps.partition];
    const matcher = await sendFollowers(site, inEdges, likeness, spans).then(
      (mail) => new Matcher(likeness, mail, own, starts[steps.partitions]),
    );
    const rows = { sizes: likeness.sizes };
    const { sizes } = await lookUp(steps.scope(), 'sizes', { rows, starts }, matcher.nodes);
    const most = Math.min(matcher.mostRows, room);
    const [partner, score] = [new Uint32Array(most), new Float64Array(most)];
    let used = 0;
    for (const some of matcher.matches(sizes)) {
      if (used + some.partner.length > room) {
        throw new InputError(
          `similar finds more rows than the ${formatCount(mostRows)} that fit in an executor's memory; lower analyses.similar.topK, raise its minScore, or give the job more memory`,
        );
      }
      partner.set(some.partner, used);
      score.set(some.score, used);
      used += some.partner.length;
      await steps.yield();
    }
    const found = sliceRows({ partner, score }, 0, used);
    return matcher.inOrder(found, own.first - starts[steps.partition]);
  }

  const plan = await planWaves(site, inEdges, likeness);
  const waves = Math.max(...plan.map(({ length }) => length));
  const found: Matches[] = [];
  for (let wave = 0; wave < waves; wave++) {
    site.onRound(wave + 1, waves);
    const room = mostRows - sum(found.map(({ local }) => local.length));
    const spans = plan.map((own, to) => own[wave] ?? emptySpan(starts[to]));
    const work = (): Promise<Matches> => matchAll(spans, room);
    // The last is saved with the whole answer.
    found.push(await (wave + 1 < waves ? steps.stage(work) : work()));
  }
  return concatRows(found);
}
