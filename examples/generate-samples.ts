// Writes the generated samples of the offline examples: `npm run samples [-- FOLDER]`.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Random, scramble } from '../cli/generate/random.ts';
import { event } from './github-archive/event.ts';

type Row = (string | number)[];

const TOPICS = ['web', 'data', 'cloud', 'mobile', 'kernel', 'games', 'science', 'editors', 'audio'];
const folder = process.argv[2] ?? import.meta.dirname;

function write(path: string, header: string, rows: Row[]): void {
  const notice = '# Generated data, about no real person or project. `npm run samples` makes it.';
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), `${[notice, header, ...rows].join('\n')}\n`);
}

/** Communities of falling size, with the best-known member of each first. */
function communities<Member>(
  count: number,
  largest: number,
  member: (serial: number, community: number, place: number) => Member,
): Member[][] {
  let serial = 0;
  return Array.from({ length: count }, (_, community) =>
    Array.from({ length: Math.round((largest * 4) / (community + 4)) }, (_, place) =>
      member(++serial, community, place),
    ),
  );
}

const user = (serial: number) => `user-${serial}`;
const repo = (_: number, community: number, place: number) =>
  `${TOPICS[community]}/repo-${place + 1}`;

function favourite<Member>(members: Member[], random: Random): Member {
  return members[Math.floor(members.length * random.next() * random.next() ** 0.5)];
}

interface Habits {
  /** The fewest and the most links that a member tries to make. */
  links: [number, number];
  /** The share of links that leave the community, mostly for the stars of the next one. */
  straying: number;
}

/** Distinct links from each source, mostly to the favourites of its own community. */
function links<Source, Target>(
  sources: Source[][],
  targets: Target[][],
  { links: [fewest, most], straying }: Habits,
  random: Random,
): [Source, Target][] {
  const pick = (home: number): Target => {
    if (random.next() >= straying) return favourite(targets[home], random);
    const away = random.next() < 0.6 ? (home + 1) % targets.length : random.below(3);
    return targets[away][random.skewedBelow(targets[away].length, 3)];
  };
  return sources.flatMap((members, home) =>
    members.flatMap((source) => {
      const tries = fewest + random.skewedBelow(most - fewest + 1, 2);
      const chosen = new Set<unknown>(Array.from({ length: tries }, () => pick(home)));
      chosen.delete(source);
      return [...chosen].map((target): [Source, Target] => [source, target as Target]);
    }),
  );
}

function gitHubFollowers(random: Random): void {
  const users = communities(12, 45, user);
  const follows = links(users, users, { links: [5, 30], straying: 0.06 }, random);
  write('github-followers/followers.csv', 'follower,followee', follows);
}

/** Copies of one customer score high, and a few strangers score middling. */
function duplicates(random: Random): void {
  const score = (from: number, to: number) => (from + random.next() * (to - from)).toFixed(2);
  const customers = Array.from({ length: 150 }, (_, customer) =>
    Array.from({ length: 2 + random.below(4) }, (_, copy) => `record-${customer + 1}-${copy + 1}`),
  );
  const matches = customers.flatMap((copies) =>
    copies.flatMap((left, at) =>
      copies.slice(at + 1).map((right) => [left, right, score(0.75, 1)]),
    ),
  );
  const strangers = customers
    .slice(1)
    .map((copies, at) => [customers[at][0], copies[1], score(0.3, 0.69)]);
  write('duplicates/pairs.csv', 'left,right,score', [...matches, ...strangers]);
}

function activity(path: string, random: Random): [string, string][] {
  const [actors, repos] = [communities(6, 150, user), communities(6, 40, repo)];
  const events = links(actors, repos, { links: [1, 12], straying: 0.1 }, random);
  write(path, 'actor,repo', events);
  return events;
}

/** Two days, between which a few repositories catch on and one is born. */
function twoDays(random: Random): void {
  const yesterday = activity('github-nightly/yesterday.csv', random);
  const share: Record<string, number> = {
    'data/repo-3': 0.2,
    'cloud/repo-5': 0.3,
    'web/repo-4': 0,
  };
  const kept = yesterday.filter(([, name]) => random.next() < (share[name] ?? 0.9));
  const [actors, repos] = [communities(6, 155, user), communities(6, 41, repo)];
  const others = links(actors, repos, { links: [0, 1], straying: 0.1 }, random);
  const all = [...kept, ...others.filter(([, name]) => !(name in share))];
  const distinct = new Map(all.map((link) => [link.join(), link]));
  write('github-nightly/day-before.csv', 'actor,repo', [...distinct.values()]);
}

function stackOverflow(random: Random): void {
  const users = communities(6, 330, (serial) => serial);
  const experts = users.map((members) => members.slice(0, members.length / 4));
  const answers = links(users, experts, { links: [1, 12], straying: 0.12 }, random);
  write('stack-overflow/accepted-answers.csv', 'asker,answerer', answers);
  const rows = users.flat().map((id) => {
    const accepted = answers.filter(([, answerer]) => answerer === id).length;
    const reputation = 1 + random.skewedBelow(900, 3) + accepted * (30 + random.below(170));
    const upVotes = random.skewedBelow(400, 2) + random.below(reputation / 8);
    const downVotes = reputation < 125 ? 0 : random.skewedBelow(60 + reputation / 20, 3);
    return [id, user(id), reputation, upVotes, downVotes];
  });
  write('stack-overflow/users.csv', 'id,display_name,reputation,up_votes,down_votes', rows);
}

function gitHubMap(random: Random): void {
  const hex = (serial: number) => scramble(serial).toString(16).padStart(8, '0');
  const committers = communities(TOPICS.length, 190, (serial) => ({
    id: hex(serial) + hex(-serial),
    name: user(serial),
    zeal: 20 + random.skewedBelow(1500, 5),
  }));
  const repos = communities(TOPICS.length, 45, repo);
  const commits = links(committers, repos, { links: [2, 10], straying: 0.04 }, random).map(
    ([{ id, zeal }, name]) => [id, name, 1 + random.below(zeal)],
  );
  write('github-map/commits.csv', 'committer,repo,commits', commits);
  const names = committers.flat().map(({ id, name }) => [id, 'committer', name]);
  write('github-map/committers.csv', 'id,kind,name', names);
}

function twitter(random: Random): void {
  const users = communities(8, 130, user);
  const follows = links(users, users, { links: [3, 30], straying: 0.15 }, random);
  write('twitter/follows.csv', 'follower,followee', follows);
}

function gitHubArchive(random: Random): void {
  const [actors, repos] = [communities(4, 60, user), communities(4, 15, repo)];
  const types = ['WatchEvent', 'PushEvent', 'WatchEvent', 'CreateEvent'];
  mkdirSync(join(folder, 'github-archive'), { recursive: true });
  let serial = 0;
  for (const hour of [0, 1]) {
    const lines = links(actors, repos, { links: [1, 5], straying: 0.1 }, random).map(
      ([login, name]) => `${event(++serial, types[random.below(types.length)], login, name)}\n`,
    );
    writeFileSync(
      join(folder, `github-archive/2026-01-01-${hour}.json.gz`),
      gzipSync(lines.join('')),
    );
  }
}

gitHubArchive(new Random(16));
gitHubFollowers(new Random(1));
activity('github-followers/actors.csv', new Random(2));
twoDays(new Random(3));
stackOverflow(new Random(4));
gitHubMap(new Random(5));
twitter(new Random(6));
duplicates(new Random(9));
