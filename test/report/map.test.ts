import { createHash } from 'node:crypto';
import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { Adjacency } from '../../report/map/adjacency.ts';
import { findClusters } from '../../report/map/clusters.ts';
import { makeMap } from '../../report/map/map.ts';
import { generatedReport, plantedLinks } from './generated-report.ts';

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const pairOf = ({ source, target }) => [source, target].sort((a, b) => a - b).join();

describe('a dense graph of six planted groups', () => {
  const data = generatedReport(600, plantedLinks(600, { groups: 6, inside: 25, outside: 15 }));
  const { circles, clusterOf, backbone } = makeMap(data);

  test('gets the same coordinates on every machine', () => {
    const digest = createHash('sha256').update(JSON.stringify(circles)).digest('hex');
    expect(digest.slice(0, 16)).toBe('8968280c8f34e7cf');
  });

  test('has those groups as its clusters', () => {
    expect(new Set(clusterOf).size).toBe(6);
    expect([...clusterOf].filter((cluster, node) => cluster !== clusterOf[node % 6])).toEqual([]);
  });

  test('puts nodes next to others of their group', () => {
    const wellPlaced = circles.filter((circle, node) => {
      const distances = circles.map((other) => distance(circle, other) || Infinity);
      return distances.indexOf(Math.min(...distances)) % 6 === node % 6;
    });
    expect(wellPlaced.length).toBeGreaterThan(590);
  });

  test('is thinned to a few links for each node, leaving none without', () => {
    expect(data.links.length).toBeGreaterThan(20_000);
    expect(backbone.length).toBeLessThanOrEqual(3 * 600);
    expect(new Set(backbone.flatMap(({ source, target }) => [source, target])).size).toBe(600);
  });

  test('has areas in proportion to scores, and no circles that overlap', () => {
    const unit = circles[0].radius ** 2 / data.nodes[0].score;
    circles.forEach(({ radius }, node) => {
      expect(radius ** 2 / data.nodes[node].score / unit).toBeCloseTo(1, 1);
    });
    const overlapping = circles.filter((a) =>
      circles.some((b) => a !== b && distance(a, b) < a.radius + b.radius),
    );
    expect(overlapping).toEqual([]);
  });
});

test('a heavy link survives thinning, and its ends sit closer than most', () => {
  const links = plantedLinks(200, { groups: 1, inside: 0, outside: 20 });
  const heavy = links[100];
  heavy.weight = 1000;
  const { backbone, circles } = makeMap(generatedReport(200, links));
  const length = ({ source, target }) => distance(circles[source], circles[target]);
  expect(backbone.map(pairOf)).toContain(pairOf(heavy));
  expect(links.filter((link) => length(link) < length(heavy)).length).toBeLessThan(
    links.length / 4,
  );
});

test('thinning never cuts a connected graph in two', () => {
  const weakBridge = { source: 0, target: 1, weight: 0.01 };
  const links = [...plantedLinks(100, { groups: 2, inside: 10, outside: 0 }), weakBridge];
  expect(makeMap(generatedReport(100, links)).backbone.map(pairOf)).toContain('0,1');
});

test('a ring of cliques falls into its cliques', () => {
  const links = [];
  for (let target = 0; target < 40; target++) {
    for (let source = target - (target % 5); source < target; source++)
      links.push({ source, target, weight: 1 });
    if (target % 5 === 0) links.push({ source: (target + 6) % 40, target, weight: 1 });
  }
  const found = findClusters(40, links).clusters.map((nodes) => nodes.toSorted((a, b) => a - b));
  const cliques = Array.from({ length: 8 }, (_, at) =>
    [0, 1, 2, 3, 4].map((node) => at * 5 + node),
  );
  expect(found.sort((a, b) => a[0] - b[0])).toEqual(cliques);
});

const anyGraph = fc.integer({ min: 1, max: 70 }).chain((size) => {
  const node = fc.nat(size - 1);
  const weight = fc.constantFrom(0, 1, 7, Number.MIN_VALUE, Number.MAX_VALUE);
  return fc.record({
    scores: fc.array(fc.constantFrom(0, 1e-300, 0.01, 1, 1e12), {
      minLength: size,
      maxLength: size,
    }),
    links: fc
      .array(fc.record({ source: node, target: node, weight }), { maxLength: 150, size: 'max' })
      .map((links) => links.filter(({ source, target }) => source !== target)),
  });
});

test('any small graph gets a distinct, finite point for each node, and all its links once', () => {
  const property = fc.property(anyGraph, ({ scores, links }) => {
    const data = generatedReport(scores.length, links);
    data.nodes.forEach((node, at) => (node.score = scores[at]));
    const { circles, backbone } = makeMap(data);
    expect(circles.flatMap(Object.values).filter((value) => !Number.isFinite(value))).toEqual([]);
    expect(new Set(circles.map(({ x, y }) => `${x} ${y}`)).size).toBe(scores.length);
    expect(backbone.map(pairOf).sort()).toEqual([...new Set(links.map(pairOf))].sort());
  });
  fc.assert(property, { seed: 1, numRuns: 80 });
});

test('the adjacency agrees with sets of neighbours', () => {
  const property = fc.property(anyGraph, ({ scores, links }) => {
    const adjacency = new Adjacency(scores.length);
    const sets = scores.map(() => new Set());
    for (const { source, target } of links) {
      adjacency.add(source, target);
      sets[source].add(target);
      sets[target].add(source);
    }
    sets.forEach((neighbours, node) => {
      let last = 0;
      const earlier = [...neighbours].filter((other) => other < node).sort((a, b) => a - b);
      const shared = [...neighbours].filter((other) => sets[0].has(other));
      expect(adjacency.gapsToEarlierNeighbours(node).map((gap) => (last += gap))).toEqual(earlier);
      expect(adjacency.sharedNeighbours(0, node)).toBe(shared.length);
      expect(adjacency.degrees[node]).toBe(neighbours.size);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
