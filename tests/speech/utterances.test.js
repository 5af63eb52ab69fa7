import fc from 'fast-check';
import { framesIn } from '#lib/speech/samples.js';
import { timeSentences } from '#lib/speech/sentences.js';
import { findUtterances } from '#lib/speech/utterances.js';
import { verdictsOn } from '#lib/speech/verdicts.js';

/** Probabilities for stretches of these lengths in seconds, which are speech and silence in turn. */
const spoken = (...lengths) =>
  Float32Array.from(lengths.flatMap((seconds, index) => Array(framesIn(seconds)).fill(index % 2 ? 0 : 1)));

test('utterances hold all speech once, in order, and none is too long for the model', () => {
  const lengths = fc.array(
    fc.integer({ min: 2, max: 400 }).map((tenths) => tenths / 10),
    { maxLength: 12 },
  );
  const property = fc.property(lengths, (seconds) => {
    const probabilities = spoken(...seconds);
    let reached = 0;
    for (const { start, end } of findUtterances(probabilities)) {
      if (start < reached || end <= start || end - start > framesIn(15)) return false;
      probabilities.fill(0, start, (reached = end));
    }
    return !probabilities.includes(1);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('long speech is cut in its longest pause, and a click is no speech', () => {
  const [first, second, ...rest] = findUtterances(spoken(4, 0.1, 5, 0.6, 4, 0.2, 5, 3, 0.05));
  expect(first.end).toBeGreaterThan(framesIn(9.1));
  expect(second.start).toBeLessThan(framesIn(9.7));
  expect(rest).toEqual([]);
});

test.each([
  ['on a pause', [2, 0.5, 2], ['We met Mr. Hale there.', 'He was glad to see us.']],
  ['far from the pause', [0.5, 0.5, 3.5], ['We met Mr. Hale there. He was glad to see us.']],
])('a sentence that ends %s', (_, lengths, expected) => {
  const probabilities = spoken(...lengths);
  const utterance = { start: 0, end: probabilities.length, text: expected.join(' ') };
  expect(timeSentences(utterance, probabilities).map(({ text }) => text)).toEqual(expected);
});

const heard = (doubt, tokens = 30) => ({ start: 0, end: framesIn(8), text: 'words', tokens, doubt });
const wordless = (seconds) => ({ start: 0, end: framesIn(seconds), text: '', tokens: 1, doubt: 0 });
test.each([
  ['a short phrase amid another language', [heard(1), heard(0.3, 4), heard(1)], ['unread', 'unread', 'unread']],
  ['a hard name amid English', [heard(0.1), heard(0.9, 4), heard(0.1)], ['clear', 'unsure', 'clear']],
  ['a foreign sentence amid English', [heard(0.1), heard(1.1), heard(0.1)], ['clear', 'unread', 'clear']],
  ['a cough, and speech that gave no words', [wordless(1), wordless(6)], ['noise', 'unread']],
  ['a lone word', [heard(0.25, 3)], ['unsure']],
])('the verdict on %s', (_, utterances, verdicts) => {
  expect(verdictsOn(utterances)).toEqual(verdicts);
});
