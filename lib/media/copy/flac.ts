// A FLAC file states its length, and each frame its own position (RFC 9639, sections 8.2 and 9.1). ffmpeg copies both
// from the whole recording into a chunk, which other decoders then take for a file that has lost most of its sound.
import { readFile, writeFile } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { mediaError } from '../media-error.js';

/** Where the stream's header has the last 32 bits of its count of samples, which a digest of the samples follows. */
const SAMPLE_COUNT_AT = 22;
const DIGEST_BYTES = 16;
/** Where the frame's number begins. It is written like a character in UTF-8, in up to seven bytes. */
const NUMBER_AT = 4;
const FRAMES_IN_A_TURN = 100;

const crc8 = checksum(8, 0x07);
const crc16 = checksum(16, 0x8005);

/** Rewrites the file so that it counts from its own start. The sound in the frames is not touched. */
export async function renumberFlac(path: string, frameSizes: number[]): Promise<void> {
  const file = await readFile(path);
  let at = file.length - frameSizes.reduce((sum, size) => sum + size, 0);
  const header = file.subarray(0, at);
  const frames: Buffer[] = [];
  let samples = 0;
  for (const size of frameSizes) {
    const frame = file.subarray(at, (at += size));
    if (frame.length < 8 || frame.readUInt16BE(0) >> 1 !== 0x7ffc) {
      throw mediaError('media_undecodable', 'its FLAC frames could not be copied; try audio=speech');
    }
    const countsSamples = frame[1]! & 1;
    const renumbered = renumber(frame, countsSamples ? samples : frames.length);
    samples += renumbered.samples;
    if (frames.push(renumbered.frame) % FRAMES_IN_A_TURN === 0) await nextTurn();
  }
  header[SAMPLE_COUNT_AT - 1]! &= 0xf0;
  const digestAt = header.writeUInt32BE(samples, SAMPLE_COUNT_AT);
  // Zeros stand for a digest that is not known.
  header.fill(0, digestAt, digestAt + DIGEST_BYTES);
  await writeFile(path, Buffer.concat([header, ...frames]));
}

function renumber(old: Buffer, number: number): { frame: Buffer; samples: number } {
  const afterNumber = NUMBER_AT + Math.max(1, Math.clz32(~(old[NUMBER_AT]! << 24)));
  const [sizeCode, rateCode] = [old[2]! >> 4, old[2]! & 15];
  // Uncommon block sizes and sample rates follow the number, in one or two bytes.
  const sizeBytes = sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0;
  const rateBytes = rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0;
  const checksumAt = afterNumber + sizeBytes + rateBytes;
  const header = Buffer.concat([
    old.subarray(0, NUMBER_AT),
    codedNumber(number),
    old.subarray(afterNumber, checksumAt),
  ]);
  const frame = Buffer.concat([header, Buffer.of(crc8(header)), old.subarray(checksumAt + 1)]);
  frame.writeUInt16BE(crc16(frame.subarray(0, -2)), frame.length - 2);
  return { frame, samples: sizeBytes ? old.readUIntBE(afterNumber, sizeBytes) + 1 : commonBlockSize(sizeCode) };
}

function commonBlockSize(code: number): number {
  return code === 1 ? 192 : code < 6 ? 144 << code : 1 << code;
}

function codedNumber(number: number): Buffer {
  if (number < 0x80) return Buffer.of(number);
  const following: number[] = [];
  for (; number >= 0x40 >> following.length; number >>>= 6) following.unshift(0x80 | (number & 0x3f));
  return Buffer.of((0xff80 >> following.length) | number, ...following);
}

function checksum(bits: number, polynomial: number): (bytes: Buffer) => number {
  const mask = 2 ** bits - 1;
  const table = Uint16Array.from({ length: 256 }, (_, byte) => {
    let sum = byte << (bits - 8);
    for (let bit = 0; bit < 8; bit++) sum = ((sum << 1) ^ (sum >> (bits - 1) ? polynomial : 0)) & mask;
    return sum;
  });
  return (bytes) => {
    let sum = 0;
    for (let at = 0; at < bytes.length; at++) sum = ((sum << 8) & mask) ^ table[(sum >> (bits - 8)) ^ bytes[at]!]!;
    return sum;
  };
}
