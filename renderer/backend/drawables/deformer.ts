import type { ReadonlyMat4 } from 'gl-matrix';
import { SkinWeightMode } from '../../../interprocess/protocol/index.ts';
import type { CommandHandlers } from '../../host-link.ts';
import { grown, IntList } from '../../scene/typed-arrays.ts';
import type { BlendshapeFrame, Mesh } from '../assets/mesh.ts';
import { Meshes } from '../assets/meshes.ts';
import type { Backend, Feature } from '../backend.ts';
import { GrowingBuffer } from '../gpu/buffers.ts';
import { Kernel } from '../gpu/programs.ts';

/** Position, normal and tangent. */
export const DEFORMED_VERTEX_WORDS = 10;

// The layouts in `passes/deform`. Its `rows` follow the words of `List`.
const ROW_WORDS = 4;
const List = { Directory: 0, JobCount: 1, ThreadCount: 2, MaxBones: 3 } as const;
const Job = { ShapeCount: 2, BoneCount: 3 } as const;
const CHANNELS_SHIFT = 28;

const rowAt = (word: number): number => word / ROW_WORDS - 1;

/** By `SkinWeightMode`. */
const BONES_PER_VERTEX: readonly number[] = [1, 2, 4, 255];

/** Collects the meshes to skin and morph, and deforms them all in one dispatch whose result serves every view. */
export class Deformer implements Feature {
  maxBones: number = BONES_PER_VERTEX[SkinWeightMode.Unlimited];
  private words: Uint32Array<ArrayBuffer> = new Uint32Array(1024);
  private floats: Float32Array = new Float32Array(this.words.buffer);
  private length: number = ROW_WORDS;
  private job = 0;
  private threadCount = 0;
  /** A `Job` for each mesh. The current one starts at `job`. */
  private readonly directory = new IntList();
  private readonly jobs: GrowingBuffer;
  private readonly kernel: Kernel;
  private readonly meshes: Meshes;

  constructor(private readonly backend: Backend) {
    this.meshes = backend.get(Meshes);
    this.jobs = new GrowingBuffer(backend.gpu, 'deformation jobs');
    this.kernel = new Kernel(backend.gpu, 'passes/deform');
  }

  readonly commands: CommandHandlers = {
    QualityConfig: ({ skinWeightMode }) => {
      this.maxBones = BONES_PER_VERTEX[skinWeightMode] ?? this.maxBones;
    },
  };

  /** Starts a job. Add its shapes, then its bones. `target` is where its vertices go in the geometry pool. */
  begin(mesh: Mesh, target: number): void {
    const at = this.append(ROW_WORDS);
    const { words, directory } = this;
    words[at] = mesh.geometry;
    words[at + 1] = target;
    words[at + 2] = mesh.skin?.weightsStart ?? 0;
    this.job = directory.length;
    directory.push(this.threadCount);
    directory.push(rowAt(at));
    directory.push(0);
    directory.push(0);
    this.threadCount += mesh.vertexCount;
  }

  addShape(frame: BlendshapeFrame, factor: number): void {
    const at = this.append(ROW_WORDS);
    const { words } = this;
    words[at] = frame.start;
    words[at + 1] = frame.firstVertex;
    words[at + 2] = frame.vertexCount | (frame.channels << CHANNELS_SHIFT);
    this.floats[at + 3] = factor;
    this.directory.items[this.job + Job.ShapeCount]++;
  }

  addBone(matrix: ReadonlyMat4): void {
    let at = this.append(3 * ROW_WORDS);
    for (let row = 0; row < 3; row++) {
      for (let column = 0; column < 4; column++) this.floats[at++] = matrix[column * 4 + row];
    }
    this.directory.items[this.job + Job.BoneCount]++;
  }

  beforeDrawing(): void {
    const { directory } = this;
    if (directory.length === 0) return;
    const at = this.append(directory.length);
    const { words, length, threadCount } = this;
    for (let index = 0; index < directory.length; index++) words[at + index] = directory.items[index];
    words[List.Directory] = rowAt(at);
    words[List.JobCount] = directory.length / ROW_WORDS;
    words[List.ThreadCount] = threadCount;
    words[List.MaxBones] = this.maxBones;
    this.length = ROW_WORDS;
    this.threadCount = directory.length = 0;
    const jobs = this.jobs.reserve(length);
    this.backend.gpu.recorder.upload(jobs, 0, words, length);
    this.kernel.run({ jobs, geometry: this.meshes.geometry.buffer }, threadCount);
  }

  private append(wordCount: number): number {
    this.length += wordCount;
    if (this.length > this.words.length) {
      this.words = grown(this.words, this.length * 2);
      this.floats = new Float32Array(this.words.buffer);
    }
    return this.length - wordCount;
  }
}
