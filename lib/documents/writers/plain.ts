import type { Inline, Span } from '../model/index.js';
import { needsNoRaising, shownSpans } from './inline.js';

/** A text less the space around it. */
const CORE = /\S(?:.*\S)?/s;

function spanText({ text, kind }: Span): string {
  if (kind === 'picture') return text ? `[Image: ${text}]` : '<!-- image -->';
  return kind === 'note-mark' ? `[^${text}]` : text;
}

function runsOf(spans: Span[], mark: 'link' | 'strike' | 'script'): Span[][] {
  const runs: Span[][] = [];
  for (const span of spans) {
    const run = runs.at(-1);
    if (run && (run[0]![mark] || false) === (span[mark] || false)) run.push(span);
    else runs.push([span]);
  }
  return runs;
}

/** Brackets show where the script ends, unless it is one letter or a number with no digit after it. */
function scripted(text: string, script: Span['script'], before: string, after: string): string {
  if (!script || (script === 'sup' && needsNoRaising(text.trim(), before))) return text;
  const sign = script === 'sup' ? '^' : '_';
  const isClear = /^\s*(?:[-−+]?\d+|\p{L})\s*$/u.test(text) && !/^\d/.test(after);
  return text.replace(CORE, isClear ? `${sign}$&` : `${sign}($&)`);
}

function withScripts(spans: Span[]): string {
  const runs = runsOf(spans, 'script');
  const texts = runs.map((run) => run.map(spanText).join(''));
  return texts
    .map((text, at) => scripted(text, runs[at]![0]!.script, texts[at - 1] ?? '', texts[at + 1] ?? ''))
    .join('');
}

/** Text for where there is no Markdown. What changes the meaning is still marked: `10^6`, `H_2O`, `~~12~~15`. */
export function inlinePlain(inline: Inline, links: 'keep' | 'text' = 'keep'): string {
  if (typeof inline === 'string') return inline;
  const parts = runsOf(shownSpans(inline), 'link').map((linked) => {
    const text = runsOf(linked, 'strike')
      .map((run) => (run[0]!.strike ? withScripts(run).replace(CORE, '~~$&~~') : withScripts(run)))
      .join('');
    const { link } = linked[0]!;
    return link && links === 'keep' && link !== text ? `${text} (${link})` : text;
  });
  return parts.join('');
}
