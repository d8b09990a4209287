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

// The layout of `jobs` in `passes/deform`.
const List = { Directory: 0, JobCount: 1, ThreadCount: 2, MaxBones: 3, Words: 4 } as const;
const Job = { FirstThread: 0, Source: 1, Target: 2, Weights: 3, ShapeCount: 4, BoneCount: 5, Words: 6 } as const;
const SHAPE_WORDS = 5;
const BONE_WORDS = 12;

/** By `SkinWeightMode`. */
const BONES_PER_VERTEX: readonly number[] = [1, 2, 4, 255];

/** Collects the meshes to skin and morph, and deforms them all in one dispatch whose result serves every view. */
export class Deformer implements Feature {
  maxBones: number = BONES_PER_VERTEX[SkinWeightMode.Unlimited];
  private words: Uint32Array<ArrayBuffer> = new Uint32Array(1024);
  private floats: Float32Array = new Float32Array(this.words.buffer);
  private length: number = List.Words;
  private job = 0;
  private threadCount = 0;
  private readonly jobStarts = new IntList();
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
    const job = this.append(Job.Words);
    const { words } = this;
    words[job + Job.FirstThread] = this.threadCount;
    words[job + Job.Source] = mesh.geometry;
    words[job + Job.Target] = target;
    words[job + Job.Weights] = mesh.skin?.weightsStart ?? 0;
    words[job + Job.ShapeCount] = words[job + Job.BoneCount] = 0;
    this.job = job;
    this.jobStarts.push(job);
    this.threadCount += mesh.vertexCount;
  }

  addShape(frame: BlendshapeFrame, factor: number): void {
    const at = this.append(SHAPE_WORDS);
    const { words } = this;
    words[at] = frame.start;
    words[at + 1] = frame.firstVertex;
    words[at + 2] = frame.vertexCount;
    words[at + 3] = frame.channels;
    this.floats[at + 4] = factor;
    words[this.job + Job.ShapeCount]++;
  }

  addBone(matrix: ReadonlyMat4): void {
    let at = this.append(BONE_WORDS);
    for (let row = 0; row < 3; row++) {
      for (let column = 0; column < 4; column++) this.floats[at++] = matrix[column * 4 + row];
    }
    this.words[this.job + Job.BoneCount]++;
  }

  beforeDrawing(): void {
    const { jobStarts } = this;
    if (jobStarts.length === 0) return;
    const directory = this.append(jobStarts.length);
    const { words, length, threadCount } = this;
    for (let index = 0; index < jobStarts.length; index++) words[directory + index] = jobStarts.items[index];
    words[List.Directory] = directory;
    words[List.JobCount] = jobStarts.length;
    words[List.ThreadCount] = threadCount;
    words[List.MaxBones] = this.maxBones;
    this.length = List.Words;
    this.threadCount = jobStarts.length = 0;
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
