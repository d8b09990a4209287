// Clips whose every pixel is known. The upper half has three colours, and the lower the frame's number in six bars.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gstLaunch } from '../../bench/video/gst-launch.ts';
import { scratchFolder } from '../support/files.ts';

export const COLORS = [
  [200, 40, 40],
  [40, 180, 60],
  [50, 70, 210],
];
export const FPS = 10;
/** Of the three colours, in clips that have alpha. */
export const ALPHAS = [255, 128, 0];

/** The equations of BT.601 and BT.709, with GStreamer's name for each. */
export const STANDARDS = {
  bt601: { name: 'bt601', red: 0.299, blue: 0.114, black: 16, luma: 219, chroma: 224 },
  bt709: { name: 'bt709', red: 0.2126, blue: 0.0722, black: 16, luma: 219, chroma: 224 },
  full709: { name: '1:3:5:1', red: 0.2126, blue: 0.0722, black: 0, luma: 255, chroma: 255 },
};

const BEST_VPX = 'min-quantizer=0 max-quantizer=0 deadline=1 keyframe-max-dist=20';
export const CODECS = {
  vp8: [`vp8enc ${BEST_VPX}`, 'webmmux', 'vorbisenc'],
  vp9: [`vp9enc ${BEST_VPX}`, 'webmmux', 'opusenc'],
  vp9deep: [`videoconvert dither=none ! video/x-raw,format=I420_10LE ! vp9enc ${BEST_VPX}`, 'webmmux'],
  h264: ['openh264enc qp-min=1 qp-max=10 gop-size=20 ! h264parse', 'mp4mux faststart=true', 'avenc_aac'],
  yv12: ['videoconvert ! video/x-raw,format=YV12', 'matroskamux'],
  yuy2: ['videoconvert ! video/x-raw,format=YUY2', 'matroskamux'],
  ffv1: ['avenc_ffv1', 'matroskamux'],
  png: ['videoconvert ! video/x-raw,format=RGBA ! pngenc', 'qtmux'],
};

function toYuv([r, g, b], { red, blue, black, luma, chroma }) {
  const y = (red * r + (1 - red - blue) * g + blue * b) / 255;
  return [
    black + luma * y,
    128 + (chroma * (b / 255 - y)) / (2 * (1 - blue)),
    128 + (chroma * (r / 255 - y)) / (2 * (1 - red)),
  ].map(Math.round);
}

function rawFrame(number, [width, height], standard, hasAlpha) {
  const colors = COLORS.map((color, index) => [...toYuv(color, standard), ALPHAS[index]]);
  const bars = Array.from({ length: 6 }, (_, bit) => [
    ...toYuv(Array(3).fill(((number >> bit) & 1) * 255), standard),
    255,
  ]);
  return [1, 2, 2, ...(hasAlpha ? [1] : [])].flatMap((step, plane) =>
    [colors, bars].flatMap((cells) => {
      const row = Buffer.from(
        Array.from({ length: width / step }, (_, x) => cells[Math.floor((x * step * cells.length) / width)][plane]),
      );
      return Array(height / step / 2).fill(row);
    }),
  );
}

/** Resolves with the path. `pitches` are those of its audio tracks, in hertz. */
export async function makeClip(codec, options = {}) {
  const { standard = STANDARDS.bt601, frames = 40, size = [96, 64], pitches = [], hasAlpha, more = '' } = options;
  const folder = scratchFolder();
  const [encoder, muxer, audioEncoder] = CODECS[codec] ?? codec;
  const raw = Array.from({ length: frames }, (_, number) => rawFrame(number, size, standard, hasAlpha));
  writeFileSync(join(folder, 'raw'), Buffer.concat(raw.flat()));
  const format = `format=${hasAlpha ? 'a420' : 'i420'} width=${size[0]} height=${size[1]} colorimetry=${standard.name}`;
  const sounds = pitches.map(
    (pitch, index) => `audiotestsrc freq=${pitch} volume=0.5 samplesperbuffer=${44_100 / FPS} num-buffers=${frames}
      ! audio/x-raw,rate=44100 ! audioconvert ! audioresample ! ${audioEncoder}
      ! taginject tags=language-code=${['en', 'de'][index]} ! queue ! muxer.audio_${index}`,
  );
  await gstLaunch(
    folder,
    `filesrc location=raw ! rawvideoparse ${format} framerate=${FPS}/1 ${more} ! ${encoder}
      ! queue ! ${muxer} name=muxer ! filesink location=clip ${sounds.join(' ')}`,
  );
  return join(folder, 'clip');
}

/** One VP8 frame of 96x64 with another as its alpha, which GStreamer's muxer cannot write. */
export function webmWithAlpha(color, alpha) {
  const element = (id, ...parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([Buffer.from(id + (0x10000000 + body.length).toString(16), 'hex'), body]);
  };
  const picture = element('e0', element('b0', [96]), element('ba', [64]), element('53c0', [1]));
  const track = element(
    'ae',
    element('d7', [1]),
    element('73c5', [1]),
    element('83', [1]),
    element('86', 'V_VP8'),
    picture,
  );
  const addition = element('75a1', element('a6', element('ee', [1]), element('a5', alpha)));
  const cluster = element(
    '1f43b675',
    element('e7', [0]),
    element('a0', element('a1', [0x81, 0, 0, 0], color), addition),
  );
  const info = element('1549a966', element('2ad7b1', [0x0f, 0x42, 0x40]));
  return Buffer.concat([
    element('1a45dfa3', element('4282', 'webm')),
    element('18538067', info, element('1654ae6b', track), cluster),
  ]);
}

/** `brightnessAt` takes a place from -1 to 1, with +Y up, and gives 0 to 1. */
export function frameNumberOf(brightnessAt) {
  return [0, 1, 2, 3, 4, 5].reduce((sum, bit) => sum + (brightnessAt((bit - 2.5) / 3, -0.5) > 0.5 ? 2 ** bit : 0), 0);
}

/** The pitch of interleaved stereo at 48 kHz, from the typical distance between rising zero crossings. */
export function pitchOf(samples) {
  const crossings = [];
  for (let at = 2; at < samples.length; at += 2) {
    const [before, after] = [samples[at - 2], samples[at]];
    if (before < 0 && after > 0) crossings.push(at / 2 - after / (after - before));
  }
  const periods = crossings.slice(1).map((at, index) => at - crossings[index]);
  return 48_000 / periods.sort((a, b) => a - b)[periods.length >> 1];
}
