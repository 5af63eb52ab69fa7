import { PhaseAligner } from '#lib/media/phase.js';
import { ffmpeg, listen, makeRecording } from '../support/recordings.js';
import { expectWholeRecording, fallback, scratchPath, split } from './harness.js';

const OPPOSED = '-af pan=stereo|c0=c0|c1=-1*c0';

describe('channels in opposite phase keep their sound when a transcriber mixes them', () => {
  test.each([
    ['speech', '-f wav', 5.5],
    ['source', '-f wav', 5.5],
    ['speech', '-f mp3', 5.5],
    ['speech', '-f mp3 -ar 22050 -b:a 64k', 5.5],
    ['copy', '-f mp3 -joint_stereo 0', 5.5],
    // Long enough that only excerpts are listened to.
    ['source', '-f mp3', 44],
    ['copy', '-f flac -ar 8000', 44],
  ])('as %s, from %s', async (profile, args, seconds) => {
    const path = await makeRecording(scratchPath(), { seconds, args: `${args} ${OPPOSED}` });
    expect((await listen(path)).words).toEqual([]);
    const { chunks, warnings } = await split(path, { profile, using: fallback });
    await expectWholeRecording(chunks, seconds);
    expect(warnings).toEqual([expect.stringContaining('opposite phase')]);
  });

  test('when only a stretch of the recording has the fault', async () => {
    const args = "-f wav -af aeval='val(0)|val(0)*(1-2*between(t,2,5.3))':c=stereo";
    const path = await makeRecording(scratchPath(), { seconds: 7.7, args });
    expect((await listen(path)).words).toHaveLength(4);
    await expectWholeRecording((await split(path, { profile: 'speech' })).chunks, 7.7);
  });
});

test('ordinary stereo passes unchanged, in pieces of any size', async () => {
  const noise = (seed) => ['-f', 'lavfi', '-i', `anoisesrc=d=3:c=pink:r=8000:seed=${seed}`];
  const stereo = await ffmpeg([...noise(1), ...noise(2), '-filter_complex', 'amerge', '-f', 's16le', 'pipe:1']);
  const aligner = new PhaseAligner({ sampleRate: 8000, channels: 2 });
  const copy = Buffer.from(stereo);
  const pieces = [];
  for (let at = 0; at < copy.length; at += 4099) pieces.push(aligner.align(copy.subarray(at, at + 4099)));
  expect(Buffer.concat(pieces).equals(stereo)).toBe(true);
  expect(aligner.foundOpposed).toBe(false);
});
