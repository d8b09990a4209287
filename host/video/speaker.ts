/** Sound output through SDL2. Importing this loads it, and throws if it is not installed. */
import koffi from 'koffi';
import { declareFunctions, openLibrary, SDL2 } from '../../interprocess/native/system-library.ts';

const sdl = declareFunctions(openLibrary(SDL2), 'SDL_', {
  SetHint: 'int (const char *name, const char *value)',
  InitSubSystem: 'int (uint32_t flags)',
  GetError: 'const char * ()',
  OpenAudioDevice: 'uint32_t (const char *device, int captures, void *wanted, void *obtained, int allowedChanges)',
  PauseAudioDevice: 'void (uint32_t device, int pauses)',
  QueueAudio: 'int (uint32_t device, void *samples, uint32_t bytes)',
  GetQueuedAudioSize: 'uint32_t (uint32_t device)',
  ClearQueuedAudio: 'void (uint32_t device)',
  CloseAudioDevice: 'void (uint32_t device)',
});

const AudioSpec = koffi.struct({
  rate: 'int',
  format: 'uint16_t',
  channels: 'uint8_t',
  silence: 'uint8_t',
  bufferFrames: 'uint16_t',
  padding: 'uint16_t',
  size: 'uint32_t',
  callback: 'void *',
  userData: 'void *',
});

const INIT_AUDIO = 0x10;
const FLOAT32_LITTLE_ENDIAN = 0x8120;
/** Sound starts this late, so that it need not arrive evenly. */
const CUSHION_SECONDS = 0.05;
/** After a stall, sound that is further behind the picture than this is dropped. */
const MAX_DELAY_SECONDS = 0.3;

/** One stream of interleaved floats to the default output. The system's sound server mixes several. */
export class Speaker {
  private readonly device: number;
  private readonly cushion: Float32Array;
  private readonly maxQueuedBytes: number;

  constructor(rate: number, channels: number) {
    sdl.SetHint('SDL_NO_SIGNAL_HANDLERS', '1');
    sdl.SetHint('SDL_AUDIO_DEVICE_APP_NAME', 'Antinode');
    const wanted = new Uint8Array(koffi.sizeof(AudioSpec));
    koffi.encode(wanted, AudioSpec, { rate, format: FLOAT32_LITTLE_ENDIAN, channels, bufferFrames: 512 });
    this.device = sdl.InitSubSystem(INIT_AUDIO) === 0 ? sdl.OpenAudioDevice(null, 0, wanted, null, 0) : 0;
    if (this.device === 0) throw new Error(sdl.GetError());
    this.cushion = new Float32Array(Math.round(rate * CUSHION_SECONDS) * channels);
    this.maxQueuedBytes = rate * channels * 4 * MAX_DELAY_SECONDS;
    sdl.PauseAudioDevice(this.device, 0);
  }

  play(samples: Float32Array): void {
    const { device, cushion } = this;
    if (sdl.GetQueuedAudioSize(device) > this.maxQueuedBytes) sdl.ClearQueuedAudio(device);
    if (sdl.GetQueuedAudioSize(device) === 0) sdl.QueueAudio(device, cushion, cushion.byteLength);
    sdl.QueueAudio(device, samples, samples.byteLength);
  }

  close(): void {
    sdl.CloseAudioDevice(this.device);
  }
}
