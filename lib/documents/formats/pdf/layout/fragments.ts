import { baselineOf, heightOf, middleOf, type Run, runLike, verticalOverlap, WIDEST_SPACE, widthOf } from './page.js';
import { gather, groupBy } from './statistics.js';
import { LONE_BULLET, UNSPACED } from './text.js';

/** The share of the lower run's height by which two runs overlap in one line. An exponent just does. */
const SAME_LINE = 0.45;
/** An exponent or index is at most this share of the size, and this many ems off the baseline. */
const [SCRIPT_SIZE, LEAST_RAISE, LEAST_DROP] = [0.86, 0.2, 0.08];
/** LibreOffice lowers an index by less than that, but also makes it smaller than small capitals are. */
const [TINY_SIZE, LEAST_TINY_DROP] = [0.62, 0.04];
/** In ems: kerning stays under the first. The second parts ideographs, and runs that a source left apart. */
const [NARROWEST_SPACE, HALF_AN_EM] = [0.14, 0.5];
/** Text this much larger than a mark before it sets the line's size; much larger still, it is another line. */
const [LARGER, MUCH_LARGER] = [1.15, 2.1];
/** In ems: how far a shadow lies from its text. */
const OVERPRINT = 0.15;
/** A drop capital is at least this many points, and within this many ems of its lines. */
const [SMALLEST_CAPITAL, CAPITAL_GAP] = [18, 1.5];
/** Points of page height that share one bucket in the search for a run's left neighbour. */
const BUCKET = 6;

const SCRIPTED = '0123456789+-−';
const RAISED = '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻';
const LOWERED = '₀₁₂₃₄₅₆₇₈₉₊₋₋';

export function shareLine(a: Run, b: Run): boolean {
  return verticalOverlap(a, b) > SAME_LINE * Math.min(heightOf(a), heightOf(b));
}

/** Without this, ten squared would read as 102. */
function scripted(run: Run, base: Run): string {
  const lift = (baselineOf(base) - baselineOf(run)) / base.size;
  const leastDrop = run.size < TINY_SIZE * base.size ? LEAST_TINY_DROP : LEAST_DROP;
  if (run.size > SCRIPT_SIZE * base.size || (lift < LEAST_RAISE && lift > -leastDrop)) return run.text;
  const text = run.text.trim();
  const forms = lift > 0 ? RAISED : LOWERED;
  if (/^[\d+−,-]+$/.test(text)) return run.text.replace(/[\d+−-]/g, (sign) => forms.charAt(SCRIPTED.indexOf(sign)));
  return /^(?!(?:st|nd|rd|th|er|e|TM)$)[\p{L}\d]\S{0,7}$/u.test(text)
    ? (lift > 0 ? '^' : '_') + run.text.trimStart()
    : run.text;
}

function append(fragment: Run, run: Run): void {
  (fragment.parts ??= [
    runLike(fragment, fragment.text, fragment.left, fragment.right, undefined, fragment.spaces),
  ]).push(run);
  const gap = (run.left - fragment.right) / Math.min(fragment.size, run.size);
  const unspaced = UNSPACED.test(fragment.text.slice(-1)) && UNSPACED.test(run.text.charAt(0));
  const spaced = gap > (unspaced ? HALF_AN_EM : NARROWEST_SPACE);
  const isMark =
    fragment.text.length <= 3 && (run.size > LARGER * fragment.size || LONE_BULLET.test(fragment.text.trim()));
  if (isMark || (run.text.length > fragment.text.length && run.size > SCRIPT_SIZE * fragment.size)) {
    if (/^\d+$/.test(fragment.text) && baselineOf(fragment) < baselineOf(run)) fragment.text = scripted(fragment, run);
    Object.assign(fragment, { size: run.size, top: run.top, bottom: run.bottom });
  }
  if (isMark) Object.assign(fragment, { bold: run.bold, monospace: run.monospace, level: run.level });
  if (/[\p{L}\d]/u.test(run.text) && run.size > SCRIPT_SIZE * fragment.size) {
    fragment.bold &&= run.bold;
    fragment.monospace &&= run.monospace;
  }
  fragment.text += spaced ? ` ${run.text}` : scripted(run, fragment);
  fragment.right = Math.max(fragment.right, run.right);
  fragment.isCutOff = run.isCutOff;
}

function follows(fragment: Run, run: Run): boolean {
  const larger = Math.max(fragment.size, run.size);
  if (fragment.isCutOff || !shareLine(fragment, run) || larger > MUCH_LARGER * Math.min(fragment.size, run.size))
    return false;
  // A source has already joined the words that it drew together in one font.
  const space = fragment.font === run.font && !run.monospace ? HALF_AN_EM : WIDEST_SPACE;
  const reach = fragment.text.length <= 2 && LONE_BULLET.test(fragment.text.trim()) && run.text.length > 2 ? 3 : space;
  const gap = run.left - fragment.right;
  return gap <= reach * larger && (gap > -larger || run.text.length < 8);
}

/** Shadows and imitation bold draw the same text twice, a hair apart. */
function withoutOverprints(runs: readonly Run[]): Run[] {
  return gather([...groupBy(runs, (run) => run.text).values()], (same) =>
    same.length === 1
      ? same
      : same.filter((run, index) => {
          const reach = Math.min(OVERPRINT * run.size, widthOf(run) / 2);
          const covers = (other: Run): boolean =>
            Math.abs(other.left - run.left) < reach && Math.abs(other.top - run.top) < reach;
          return !same.slice(Math.max(0, index - 50), index).some(covers);
        }),
  );
}

/** A drop capital belongs to the first of the lines beside it. */
function withDropCapitalsJoined(fragments: Run[]): Run[] {
  return fragments.filter((capital) => {
    if (capital.size < SMALLEST_CAPITAL || !/^[“"]?\p{Lu}$/u.test(capital.text)) return true;
    const isBeside = (line: Run): boolean =>
      line.size * 2 < capital.size &&
      Math.abs(line.left - capital.right) < CAPITAL_GAP * line.size &&
      shareLine(line, capital);
    const beside = fragments.filter(isBeside).sort((a, b) => a.top - b.top);
    if (!beside[0] || beside.length < 2) return true;
    Object.assign(beside[0], { text: capital.text + beside[0].text, parts: undefined });
    for (const line of beside) line.left = capital.left;
    return false;
  });
}

const copyOf = (run: Run, text = run.text): Run =>
  runLike(run, text, run.left, run.right, run.parts?.slice(), run.spaces);

/** Joins upright runs into fragments: pieces of a line that hold no gap wider than a space. */
export function fragmentsOf(runs: readonly Run[]): Run[] {
  if (runs.length < 2) return runs.map((run) => copyOf(run, run.text.trim()));
  const fragments: Run[] = [];
  const buckets = new Map<number, Run[]>();
  for (const run of withoutOverprints(runs).sort((a, b) => a.left - b.left)) {
    const bucket = Math.round(middleOf(run) / BUCKET);
    const distance = (fragment: Run): number => Math.abs(middleOf(fragment) - middleOf(run));
    let nearest: Run | undefined;
    for (let near = bucket - 2; near <= bucket + 2; near++) {
      const candidates = buckets.get(near) ?? [];
      for (let at = Math.max(0, candidates.length - 8); at < candidates.length; at++) {
        const fragment = candidates[at] as Run;
        if (follows(fragment, run) && (!nearest || distance(fragment) < distance(nearest))) nearest = fragment;
      }
    }
    if (nearest) append(nearest, run);
    else {
      const fragment = copyOf(run);
      fragments.push(fragment);
      if (!buckets.get(bucket)?.push(fragment)) buckets.set(bucket, [fragment]);
    }
  }
  for (const fragment of fragments) fragment.text = fragment.text.trim();
  return withDropCapitalsJoined(fragments);
}
