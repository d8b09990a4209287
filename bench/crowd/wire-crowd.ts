import { LightType, make } from '../../interprocess/protocol/index.ts';
import type { WireScene } from '../frames/wire-subject.ts';
import { updateMaterials, uploadShader } from '../wire-host/materials.ts';
import { uploadMesh } from '../wire-host/meshes.ts';
import { toTransform } from '../wire-host/space.ts';
import { Crowd, type CrowdOptions, type Member } from './crowd.ts';

/** The sun's transform comes first, so member `i` has transform `i + 1`. */
export function wireCrowd(options: CrowdOptions): WireScene {
  return async (host, space) => {
    const crowd = new Crowd(options);
    await Promise.all([
      uploadShader(host, 0, 'PBSMetallic'),
      ...crowd.meshes.map((mesh, id) => uploadMesh(host, id, mesh)),
    ]);
    await updateMaterials(
      host,
      crowd.materials.map(({ color, smoothness }, id) => ({
        id,
        shader: 0,
        properties: { _Color: [...color, 1], _Glossiness: smoothness },
      })),
    );
    space.header.rootTransform = toTransform({ position: crowd.cameraPosition });
    space.header.ambientLight = make.RenderSH2({ sh0: { x: 0.35, y: 0.35, z: 0.35 } });
    space.addLight(space.addTransform({ rotation: crowd.sunRotation }), { type: LightType.Directional });
    const add = (member: Member): void => {
      space.addMesh(space.addTransform(member), { mesh: member.mesh, materials: [member.material] });
    };
    crowd.members.forEach(add);
    return () => {
      const { removed, added, moved } = crowd.step();
      for (const index of removed) {
        space.removeTransform(index + 1);
        space.remove('meshRenderersUpdate', index);
      }
      added.forEach(add);
      for (const index of moved) space.setPose(index + 1, crowd.members[index]);
    };
  };
}
