// What AMD's compiler made of each shader. The dry GPU writes a line of JSON for each, and label-pipelines.ts puts a
// line with the pipeline's label before them.
import { readFileSync } from 'node:fs';

export interface ShaderStatistics {
  /** The pipeline's label. It is empty for Dawn's own pipelines. */
  label: string;
  /** Of the pipeline's fragment stage, if it names one. */
  entryPoint: string;
  sampleCount: number;
  stage: 'vertex' | 'fragment' | 'compute';
  /** Vector registers. */
  registers: number;
  /** Vector and scalar registers that did not fit. */
  spills: number;
  scratchBytes: number;
  instructions: number;
  /** Vector memory instructions: buffer loads and texture samples, and stores where a shader has them. */
  vectorLoads: number;
  scalarLoads: number;
}

export type PipelineLabel = Pick<ShaderStatistics, 'label' | 'entryPoint' | 'sampleCount'>;

export const NO_LABEL: PipelineLabel = { label: '', entryPoint: '', sampleCount: 1 };

/** Every shader that has been compiled so far, in order. */
export function readShaderStatistics(statisticsFile: string): ShaderStatistics[] {
  const shaders: ShaderStatistics[] = [];
  let pipeline = NO_LABEL;
  // What follows the last line break is empty, or still being written.
  for (const line of readFileSync(statisticsFile, 'utf8').split('\n').slice(0, -1)) {
    const entry = JSON.parse(line);
    if ('label' in entry) {
      pipeline = entry;
      continue;
    }
    shaders.push({
      ...pipeline,
      stage: entry.stage.split(' ')[0].toLowerCase(),
      registers: entry.VGPRs,
      spills: entry['Spilled VGPRs'] + entry['Spilled SGPRs'],
      scratchBytes: entry['Scratch size'],
      instructions: entry.Instructions,
      vectorLoads: entry.VMEM,
      scalarLoads: entry.SMEM,
    });
  }
  return shaders;
}
