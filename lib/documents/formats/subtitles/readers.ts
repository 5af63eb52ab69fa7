import { flatten, labelled, paragraph, transcriptBlocks, type Block, type Inline } from '../../model/index.js';
import { readText } from '../../text/read-text.js';
import type { BlockResult, ReadContext, ReaderTable } from '../../types.js';
import { htmlToBlocks } from '../html/html-to-blocks.js';

interface Cue {
  start: number;
  end: number;
  lines: string[];
  /** The comments that follow it. */
  notes: string[];
}

const TIME = String.raw`(?:\d+:)?\d\d?:\d\d?(?:[.,]\d+)?`;
const TIMING = new RegExp(String.raw`^\s*(${TIME})\s*-->\s*(${TIME})`);
/** Automatic captions time each word, and show every line twice as they scroll. */
const WORD_TIME = new RegExp(`<${TIME}>`);
const VOICE = /<v(?:\.[^\s>]+)?\s+([^<>]+)>/g;
/** Tags and position codes that only style the text. */
const STYLING = new RegExp(String.raw`<\/?(?:c|v|u|lang|font)(?:[.\s][^<>]*)?>|<${TIME}>|\{\\[^{}]*\}`, 'gi');
const MEANINGFUL_TAG = /<(\/?(?:i|b|s|sup|sub|ruby|rt|br))(?:\.[^<>]*|\s*\/)?>|</gi;

const seconds = (time: string): number =>
  Number(
    time
      .split(':')
      .reduce((total, part) => total * 60 + Number(part.replace(',', '.')), 0)
      .toFixed(3),
  );

/** The first entry holds what comes before any cue. */
function cuesOf(text: string): Cue[] {
  const isVtt = text.startsWith('WEBVTT');
  const cues: Cue[] = [{ start: 0, end: 0, lines: [], notes: [] }];
  for (const group of text.split(/\n\n+/).map((part) => part.split('\n'))) {
    if (isVtt && !group.some((line) => TIMING.test(line))) {
      if (/^NOTE\b/.test(group[0]!)) cues.at(-1)!.notes.push(group.join('\n').slice('NOTE'.length).trim());
      if (/^(?:WEBVTT|NOTE|STYLE|REGION)\b/.test(group[0]!)) continue;
    }
    group.forEach((line, index) => {
      const [, start, end] = TIMING.exec(line) ?? [];
      if (start) return void cues.push({ start: seconds(start), end: seconds(end!), lines: [], notes: [] });
      // The line before a cue's times is its number or its name.
      const isName = TIMING.test(group[index + 1] ?? '') && (index === 0 || /^\s*\d+\s*$/.test(line));
      if (!isName && line.trim()) cues.at(-1)!.lines.push(line.trim());
    });
  }
  return cues;
}

/** Lines break where the screen ends, so they are joined, unless another speaker begins. */
function speechOf(lines: string[]): Inline {
  const text = lines
    .map((line, index) => (index === 0 ? '' : /^(?:<[ib]>)?(?:[-–]|<v[ .]|>>|&gt;&gt;)/.test(line) ? '\n' : ' ') + line)
    .join('')
    .replace(VOICE, '$1: ')
    .replace(STYLING, '');
  if (!/[<&]/.test(text)) return text;
  const html = text.replace(MEANINGFUL_TAG, (_, tag?: string) => (tag ? `<${tag}>` : '&lt;')).replaceAll('\n', '<br>');
  return flatten(htmlToBlocks(html).blocks);
}

function withoutScrolling(cues: Cue[]): Cue[] {
  let shown: string[] = [];
  return cues.map((cue) => {
    const before = shown;
    shown = cue.lines.map((line) => line.replace(STYLING, '').trim());
    return { ...cue, lines: cue.lines.filter((line) => WORD_TIME.test(line) || line !== before.at(-1)) };
  });
}

async function readSubtitles(context: ReadContext): Promise<BlockResult> {
  const { text, warnings } = await readText(context);
  const all = cuesOf(text.trimStart().replaceAll('\u00a0', ' '));
  const blocks = (WORD_TIME.test(text) ? withoutScrolling(all) : all).flatMap(
    ({ start, end, lines, notes }, index): Block[] => [
      ...(index === 0 ? paragraph(speechOf(lines)) : transcriptBlocks([{ start, end, text: speechOf(lines) }])),
      ...notes.flatMap((note) => labelled('Note', paragraph(note))),
    ],
  );
  return { blocks, warnings, metadata: { duration: all.reduce((latest, { end }) => Math.max(latest, end), 0) } };
}

export const readers: ReaderTable = { subtitles: [{ name: 'subtitles', native: false, read: readSubtitles }] };
