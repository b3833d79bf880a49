import { InputError } from '../../api/errors.ts';
import type { SourceSummary } from '../../api/summary.ts';
import { counted } from '../../api/wording.ts';
import {
  emptyOutcome,
  LISTED_BAD_ROWS,
  type Place,
  type ScanOutcome,
  type Sight,
} from './outcome.ts';
import type { SourcePlan } from './plan.ts';

export type ScanReview =
  | { rescan: true }
  | {
      rescan: false;
      rows: number;
      filtered?: number;
      skipped: number;
      badRows: SourceSummary['badRows'];
      warnings: string[];
    };

/**
 * Joins the outcomes of all shares, in order. It throws for the first fault in the input, in words
 * that do not depend on how the input was split.
 */
export function reviewScan(plan: SourcePlan, outcomes: ScanOutcome[]): ScanReview {
  const whole = joinOutcomes(plan, outcomes);
  if (!whole) return { rescan: true };
  checkEncodings(plan, whole);
  checkRowCount(plan, whole);
  return {
    rescan: false,
    rows: whole.rows,
    filtered: plan.condition && whole.filtered,
    skipped: whole.skipped,
    badRows: whole.badRows.map((row) => ({ ...row, file: fileName(plan, row) })),
    warnings: warningsOf(plan, whole),
  };
}

/** Undefined if a share began inside a quoted field. */
function joinOutcomes(plan: SourcePlan, outcomes: ScanOutcome[]): ScanOutcome | undefined {
  const whole = emptyOutcome();
  let left: ScanOutcome['left'];
  for (const outcome of outcomes) {
    if (outcome.entered && outcome.entered.offset !== left?.offset) return undefined;
    const earlier = left;
    const linesBefore = (file: number): number => (file === earlier?.file ? earlier.lines : 0);
    addOutcome(plan, whole, outcome, (at) => ({ ...at, line: at.line + linesBefore(at.file) }));
    if (outcome.left) {
      left = { ...outcome.left, lines: outcome.left.lines + linesBefore(outcome.left.file) };
    }
  }
  return whole;
}

function addOutcome(
  plan: SourcePlan,
  whole: ScanOutcome,
  { rows, filtered, skipped, badRows, fault, sights }: ScanOutcome,
  locate: <T extends Place>(place: T) => T,
): void {
  whole.rows += rows;
  whole.filtered += filtered;
  whole.skipped += skipped;
  whole.badRows = [...whole.badRows, ...badRows.map(locate)].slice(0, LISTED_BAD_ROWS);
  const { role, spec } = plan.request;
  if (skipped > 0 && spec.onBadRow === 'fail') {
    const remedy =
      plan.text?.remedy ??
      `Correct the row, or set ${role}.onBadRow: skip to count such rows and go on.`;
    throw new InputError(`${firstBadRow(plan, whole)}\n${remedy}`);
  }
  if (fault) {
    const { place, message } = fault;
    throw new InputError(place ? `${placeName(plan, locate(place))}: ${message}` : message);
  }
  for (const [name, sight] of Object.entries(sights)) {
    (whole.sights[name as Sight] ??= { ...locate(sight), count: 0 }).count += sight.count;
  }
}

function fileName(plan: SourcePlan, { file }: Place): string {
  return plan.origin ?? plan.files[file].uri;
}

function placeName(plan: SourcePlan, place: Place): string {
  return `${fileName(plan, place)}, ${plan.text && plan.text.format !== 'json' ? 'line' : 'row'} ${place.line}`;
}

function firstBadRow(plan: SourcePlan, { badRows: [row] }: ScanOutcome): string {
  return `${placeName(plan, row)}: ${row.reason}: ${row.text}`;
}

function checkEncodings(plan: SourcePlan, { sights: { utf8, windows1252 } }: ScanOutcome): void {
  if (!utf8 || !windows1252) return;
  throw new InputError(
    `${placeName(plan, windows1252)} is not UTF-8, but other lines are. Save all of the input ` +
      `as UTF-8, or say which it is with ${plan.request.role}.encoding.`,
  );
}

function checkRowCount(plan: SourcePlan, whole: ScanOutcome): void {
  const source = plan.origin ?? plan.request.spec.uri;
  const declared = plan.text?.declared.rows;
  const found = whole.rows + whole.filtered + whole.skipped;
  if (plan.text?.declared.exact && found !== declared) {
    throw new InputError(
      `${source} is cut short or damaged: its size line promises ${counted(declared!, 'edge')}, ` +
        `but it has ${found.toLocaleString('en-US')}. Fetch the file again, or correct that line.`,
    );
  }
  if (whole.rows > 0 || plan.request.role === 'nodes') return;
  if (whole.filtered > 0 && whole.skipped === 0) {
    throw new InputError(
      `${source} has no edges: none of its ${counted(whole.filtered, 'row')} meets edges.where. Check the condition's names and values.`,
    );
  }
  const cause =
    whole.skipped > 0 ? ` Every row is bad, starting at ${firstBadRow(plan, whole)}` : '';
  throw new InputError(`${source} has no edges.${cause}`);
}

function warningsOf(plan: SourcePlan, whole: ScanOutcome): string[] {
  const { role } = plan.request;
  const wordings: Partial<Record<Sight, (count: number, first: string) => string>> = {
    repeatedHeader: (count, first) =>
      `Left out ${counted(count, 'repeat')} of the header, starting at ${first}.`,
    headerUnlikeFirst: (count, first) =>
      `Read ${counted(count, 'file')} ${plan.text!.hasHeader ? 'without' : 'with'} a header, ` +
      `unlike the first, starting at ${first}.`,
    titleRow: (count, first) =>
      `Left out ${counted(count, 'title row')} above the table, starting at ${first}.`,
    totalRow: (_count, first) =>
      `Read ${first} as a node. If it is a spreadsheet's row of totals, remove it.`,
    rowLikeComment: (count, first) =>
      `Read ${counted(count, 'row-like line')} as comments, starting at ${first}. ` +
      'Put an id in quotes if it starts with # or %.',
  };
  const warnings = Object.entries(wordings).flatMap(([name, wording]) => {
    const sight = whole.sights[name as Sight];
    return sight ? [wording(sight.count, placeName(plan, sight))] : [];
  });
  const legacy = whole.sights.windows1252File ?? whole.sights.windows1252;
  if (legacy) {
    warnings.push(
      `${fileName(plan, legacy)} is not UTF-8, so it was read as Windows-1252. If names look ` +
        `wrong, save it as UTF-8; if they are right, ${role}.encoding: windows-1252 says so.`,
    );
  }
  if (whole.skipped > 0) {
    const first = firstBadRow(plan, whole);
    warnings.push(`Skipped ${counted(whole.skipped, 'bad row')} of ${role}, starting at ${first}`);
    if (plan.text?.remedy) warnings.push(plan.text.remedy);
  }
  const declared = plan.text?.declared.rows ?? 0;
  const found = whole.rows + whole.filtered + whole.skipped;
  if (found < declared) {
    warnings.push(
      `The comment at the top of the input promises ${counted(declared, 'edge')}, but it has ` +
        `only ${counted(found, 'row')}. It may be cut short.`,
    );
  }
  return warnings;
}
