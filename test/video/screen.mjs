// Fills the view with the clip that CLIP names. Each SIGUSR2 pauses it on frame 25, or plays on from there.
import { MeshRenderer, QuadMesh, UnlitMaterial, VideoTextureProvider, Viewpoint } from 'antinode';

export default function build(world) {
  const slot = world.root.addSlot('Screen');
  const Playback = JSON.parse(process.env.PLAYBACK);
  const video = slot.attach(VideoTextureProvider, { URL: process.env.CLIP, Volume: 0.5, AudioTrackIndex: 1, Playback });
  const material = slot.attach(UnlitMaterial, { Texture: video });
  slot.attach(MeshRenderer, { Mesh: slot.attach(QuadMesh, { Size: [2, 2] }), Materials: [material] });
  Object.assign(world.service(Viewpoint), { position: [0, 0, -1], rotation: [0, 0, 0, 1], fieldOfView: 90 });
  process.on('SIGUSR2', () => video.Playback.assign({ play: !video.Playback.value.play, position: 2.55 }));
}
