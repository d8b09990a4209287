import type { Backend, Feature } from '../backend.ts';
import { UniformBuffer } from '../gpu/buffers.ts';
import { FullscreenProgram } from '../gpu/programs.ts';
import { Stage } from '../graph/plan.ts';
import type { Pass } from '../graph/render-graph.ts';
import { COLOR } from '../graph/resources.ts';
import type { ViewOutput } from '../view/camera-view.ts';

/** Writes a view's picture to its `output`. */
export class OutputPass implements Feature {
  private readonly program: FullscreenProgram;
  private readonly parameters: UniformBuffer;

  constructor(private readonly backend: Backend) {
    this.program = new FullscreenProgram(backend.gpu, 'passes/output');
    this.parameters = new UniformBuffer(backend.gpu, 'output', 4);
  }

  readonly passes: readonly Pass[] = [
    {
      name: 'output',
      stage: Stage.Output,
      setup: (builder, view) => {
        const color = builder.read(COLOR);
        builder.isOutput = true;
        return () => {
          if (view.output) this.write(color().levels[0], view.output);
        };
      },
    },
  ];

  /** Stretches a linear picture over an output. */
  write(picture: GPUTextureView, output: ViewOutput): void {
    const { words, buffer: parameters } = this.parameters;
    words[0] = output.flipsX ? 1 : 0;
    words[1] = output.flipsY ? 1 : 0;
    words[2] = output.encodesSrgb ? 1 : 0;
    this.parameters.upload();
    this.program.draw(output.target, { picture, parameters, linearSampler: this.backend.gpu.linearSampler }, output);
  }
}
