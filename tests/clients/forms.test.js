import { RecentTexts } from '#lib/clients/mcp/recent-texts.js';
import { partOf, PART_CHARACTERS } from '#lib/clients/mcp/parts.js';
import { transcriptionReply } from '#lib/clients/openai-transcription.js';
import { urlInPath } from '#lib/clients/url-in-path.js';

test.each([
  ['https://a.example/b/?c=d%2Fe&code=key', 'https://a.example/b/?c=d%2Fe'],
  ['https://a.example/b?CODE=key&%63ode=key&barcode=1', 'https://a.example/b?barcode=1'],
  ['https:/a.example/b%20c', 'https://a.example/b%20c'],
  ['https%3A%2F%2Fa.example%2Fb%3Fcode%3Dtheirs?code=key&c=d', 'https://a.example/b?code=theirs&c=d'],
])('/markitdown/%s names %s', (rest, expected) => {
  expect(urlInPath(new URL(`http://localhost/markitdown/${rest}`))).toBe(expected);
});

test('subtitles count past an hour and a day, and no words can end a cue or pass for markup', async () => {
  const segments = [
    { start: 3599.9996, end: 90_061.5, text: ' a <b> &\n\nc' },
    { start: 90_062, end: 90_063, text: ' ' },
  ];
  const transcript = { segments, duration: 90_063, reader: 'whisper', warnings: ['Some doubt.'] };
  const replyAs = (response_format) => transcriptionReply(transcript, { response_format });
  expect(await replyAs('srt').text()).toBe('1\n01:00:00,000 --> 25:01:01,500\na <b> & c\n\n');
  expect(await replyAs('vtt').text()).toBe('WEBVTT\n\n01:00:00.000 --> 25:01:01.500\na &lt;b&gt; &amp; c\n\n');
  expect(replyAs('srt').headers.get('x-warnings')).toBe('["Some doubt."]');
  expect(await replyAs('json').json()).toEqual({ text: 'a <b> & c', warnings: ['Some doubt.'] });
});

test('a part of a text with no spaces ends between characters', () => {
  const { part, note } = partOf(`a${'😀'.repeat(PART_CHARACTERS)}`, 0);
  expect([part.isWellFormed(), note]).toEqual([true, expect.stringContaining(`start=${PART_CHARACTERS - 1}.`)]);
});

test('recent texts make room by forgetting the one that was used longest ago', () => {
  const recent = new RecentTexts();
  const result = { text: 'x'.repeat(8_000_000) };
  for (const key of ['a', 'b', 'a', 'c']) recent.keep(key, result);
  expect(['a', 'b', 'c'].filter((key) => recent.get(key))).toEqual(['a', 'c']);
});
