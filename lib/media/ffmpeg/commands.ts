// Every ffmpeg command line. fluent-ffmpeg composes them; run-ffmpeg.ts runs them, because the library's own runner
// keeps one binary for the whole process and reports the end of a run before its output has been read.
import ffmpeg, { type FfmpegCommand } from 'fluent-ffmpeg';

/** Interleaved 16-bit little-endian samples. */
export interface PcmFormat {
  sampleRate: number;
  channels: number;
}

/** A `file:` or loopback `http:` address. */
export type InputUrl = string;

export interface Excerpt {
  start: number;
  seconds: number;
}

/** Formats that hold their own sound. Playlists (hls, dash, concat ...) are absent: they open other files and URLs. */
const SELF_CONTAINED_FORMATS = (
  'aac ac3 aiff amr ape asf au avi caf dsf dss dts dv eac3 flac flv gsm ircam live_flv loas matroska mov mp3 mpc mpc8 ' +
  'mpeg mpegts mxf nistsphere nut ogg oma qcp rm swf tak truehd tta voc w64 wav wtv wv xwma'
).split(' ');

/** ffmpeg would take more unlabelled channels than this for a cinema's, and leave those overhead out of a mix. */
const MOST_GUESSED_CHANNELS = 8;

/** ffmpeg builds the silence for a gap in memory, and a longer gap is more likely a jump of the clock. */
const LONGEST_GAP_SECONDS = 60;

/**
 * Fills gaps in the timestamps with silence, so that offsets match a player's clock. Alone, `aresample` would also
 * drop sound where timestamps overlap, so they are first rewritten as the samples so far plus the gaps so far.
 * Registers: 0 is the silence added, 1 the furthest the clock has run ahead, 2 the newest gap.
 */
const FILL_GAPS = [
  `asetpts='st(2,max(T-N/SR-ld(1),0));st(1,ld(1)+ld(2));(N/SR+st(0,ld(0)+min(ld(2),${LONGEST_GAP_SECONDS})))/TB'`,
  // A filter of half the default length, which is most of the work of bringing speech down to 16 kHz.
  'aresample=async=1:filter_size=16',
];

/** With `-avioflags direct`, ffmpeg writes these whole, and wakes this process far less often than with its 32 KB. */
const LARGE_PACKETS = 'asetnsamples=n=32768:p=0';

/** ffmpeg reads bare samples 1/25 s at a time, each read at a cost. So it is told this rate, and then the true one. */
const RATE_FOR_LARGE_READS = 384_000;

/** Half the default's work, and a third less again by not weighing mid/side against left/right for every frame. */
const FAST_ENCODING = ['-compression_level', '7', '-joint_stereo', '0'];

/** Describes the input on stderr and lists the first audio packet on stdout. */
export function probeCommand(url: InputUrl): string[] {
  return copyOfTrack(toStdout(recording(url), 'framecrc'))
    .outputOptions('-frames:a', '1')
    ._getArguments();
}

/** Reads to the end, and reports its progress on stderr. It has no other output, as ffmpeg 7 reports the one furthest behind. */
export function measureCommand(url: InputUrl): string[] {
  return copyOfTrack(toStdout(recording(url), 'null'))
    .outputOptions('-progress', 'pipe:2')
    ._getArguments();
}

/** `unlabelledChannels` counts channels that have no layout, which ffmpeg cannot mix down unaided. */
export function decodeCommand(url: InputUrl, format: PcmFormat, unlabelledChannels?: number): string[] {
  const command = toPcm(recording(url), format).outputOptions('-map', '0:a:0', '-loglevel', 'error');
  if (unlabelledChannels) {
    const all = Array.from({ length: unlabelledChannels }, (_, channel) => `c${channel}`).join('+');
    command.audioFilters(`pan=stereo|c0<${all}|c1<${all}`);
  }
  return command
    .audioFilters([...FILL_GAPS, LARGE_PACKETS])
    .outputOptions('-avioflags', 'direct')
    ._getArguments();
}

export function decodeMp3Command(format: PcmFormat): string[] {
  return toPcm(ffmpeg('pipe:0').inputFormat('mp3'), format)._getArguments();
}

/** Bare frames, none of which borrows bits from the one before, so that the work of several encoders can be joined. */
export function encodeCommand(input: PcmFormat, channels: number, kbps: number): string[] {
  const command = ffmpeg('pipe:0')
    .inputFormat('s16le')
    .inputOptions('-ar', String(RATE_FOR_LARGE_READS), '-ac', String(input.channels), '-probesize', '32')
    .audioFilters(`asetrate=${input.sampleRate}`);
  // Left to itself, ffmpeg mixes 3 dB louder for some sample formats than for others.
  if (channels < input.channels) command.audioFilters('pan=mono|c0=0.5*c0+0.5*c1');
  return toStdout(command, 'mp3')
    .audioCodec('libmp3lame')
    .audioBitrate(kbps)
    .outputOptions(FAST_ENCODING)
    .outputOptions('-reservoir', '0', '-write_xing', '0', '-id3v2_version', '0')
    ._getArguments();
}

/** The samples of these stretches, one after another. */
export function excerptsCommand(url: InputUrl, excerpts: Excerpt[], format: PcmFormat): string[] {
  const command = ffmpeg();
  for (const { start, seconds } of excerpts) {
    recording(url, command).inputOptions('-fflags', 'fastseek', '-t', seconds.toFixed(3));
    if (start > 0) command.inputOptions('-ss', start.toFixed(3));
  }
  const tracks = excerpts.map((_, input) => `[${input}:a:0]`).join('');
  const joined = `${tracks}concat=n=${excerpts.length}:v=0:a=1`;
  return toPcm(command, format).outputOptions('-filter_complex', joined, '-loglevel', 'error')._getArguments();
}

/** A line for each packet of the first audio track, with its time and size. */
export function listPacketsCommand(url: InputUrl): string[] {
  return copyOfTrack(toStdout(recording(url), 'framecrc'))
    .outputOptions('-loglevel', 'error')
    ._getArguments();
}

/**
 * Copies the first audio track into numbered files, a new one at each packet of `cuts`. The track also goes to stdout,
 * only so that the reader can hold ffmpeg back: otherwise it would write every chunk at once.
 */
export function segmentCommand(url: InputUrl, target: { pattern: string; muxer: string; cuts: number[] }): string[] {
  const command = copyOfTrack(recording(url).output(`file:${target.pattern}`).format('segment'))
    .outputOptions('-segment_format', target.muxer, '-segment_frames', target.cuts.join(','))
    .outputOptions('-reset_timestamps', '1', '-break_non_keyframes', '1', '-flush_packets', '0')
    .outputOptions('-map_metadata', '-1', '-map_chapters', '-1', '-loglevel', 'error');
  // A transcriber that reads its upload as a stream needs the index first.
  if (target.muxer === 'mp4') command.outputOptions('-segment_format_options', 'movflags=+faststart');
  return copyOfTrack(toStdout(command, 'nut'))._getArguments();
}

function copyOfTrack(command: FfmpegCommand): FfmpegCommand {
  return command.outputOptions('-map', '0:a:0').audioCodec('copy');
}

function recording(url: InputUrl, command = ffmpeg()): FfmpegCommand {
  return command
    .input(url)
    .inputOptions('-protocol_whitelist', url.startsWith('file:') ? 'file' : 'http,tcp')
    .inputOptions('-format_whitelist', SELF_CONTAINED_FORMATS.join(','))
    .inputOptions('-guess_layout_max', String(MOST_GUESSED_CHANNELS));
}

function toPcm(command: FfmpegCommand, { sampleRate, channels }: PcmFormat): FfmpegCommand {
  return toStdout(command, 's16le').audioFrequency(sampleRate).audioChannels(channels);
}

function toStdout(command: FfmpegCommand, format: string): FfmpegCommand {
  // Unbuffered, ffmpeg would wake this process for every packet.
  return command.output('pipe:1').format(format).outputOptions('-flush_packets', '0');
}
