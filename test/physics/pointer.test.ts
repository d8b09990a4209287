import { describe, expect, it } from 'vitest';
import {
  addShape,
  BoxCollider,
  BoxMesh,
  Grabbable,
  Grabber,
  makeGrabbable,
  UnlitMaterial,
  userRootOf,
} from '../../host/components/index.ts';
import { worldBounds } from '../../host/components/rendering/bounds.ts';
import { Component, euler, rotate, Users, World } from '../../host/model/index.ts';
import { Input } from '../../host/view/input.ts';
import { MousePointer } from '../../host/view/mouse-pointer.ts';
import { Pointer } from '../../host/view/pointer.ts';
import { Selection } from '../../host/view/selection.ts';
import { Viewpoint } from '../../host/view/viewpoint.ts';

const near = (values) => values.map((value) => expect.closeTo(value, 3));

function scene() {
  const world = new World();
  const slot = addShape(world.root, 'Cube', world.root.attach(BoxMesh), world.root.attach(UnlitMaterial), {
    Position: [0, 0, 5],
  });
  const pointer = new Pointer(world);
  const aim = (x, state = {}, source = pointer) =>
    source.update({ ray: { origin: [x, 0, 0], direction: [0, 0, 1] }, isPressing: false, isGrabbing: false, ...state });
  return { world, slot, grabbable: makeGrabbable(slot), pointer, aim };
}

class Button extends Component {
  heard = [];
  captures = true;
  onPointer({ type, hit }) {
    this.heard.push(hit ? type : `${type} outside`);
    return this.captures;
  }
}

describe('a pointer', () => {
  it('tells the nearest receiver what it does, and stays with it while pressed', () => {
    const { slot, pointer, aim } = scene();
    const button = slot.attach(Button);
    const both = { isPressing: true, isGrabbing: true };
    for (const step of [[2], [0.1], [0.1], [0.1, { scroll: 1 }], [0.1, both], [2, both], [2]]) aim(...step);
    expect(button.heard).toEqual([
      'enter',
      'move',
      'scroll',
      'press',
      'move outside',
      'release outside',
      'leave outside',
    ]);
    expect(slot.position).toEqual([0, 0, 5]);
    button.captures = false;
    aim(0, both);
    expect(pointer.held.slot).toBe(slot);
  });

  it('is stopped by what stands in front, unless that is a bare trigger', () => {
    const { world, slot, aim } = scene();
    const button = slot.attach(Button);
    const wall = world.root.addSlot('Wall', { Position: [0, 0, 2] }).attach(BoxCollider);
    aim(0);
    expect(button.heard).toEqual([]);
    wall.Type.value = 'Trigger';
    aim(0);
    expect(button.heard).toEqual(['enter']);
  });

  it('carries, turns, pushes and drops an object, with a frame around it', () => {
    const { world, slot, grabbable, aim } = scene();
    aim(0.25, { isGrabbing: true, rotation: euler(0, 0, 0) });
    expect([world.service(Selection).slot, grabbable.isGrabbed]).toEqual([slot, true]);
    aim(2, { isGrabbing: true, rotation: euler(0, 90, 0), scroll: 1 });
    expect(slot.position).toEqual(near([2.5, 0, 4.5 * 1.12 + 0.25]));
    expect(rotate(slot.rotation, [0, 0, 1])).toEqual(near([1, 0, 0]));
    aim(9);
    expect([slot.position[0], grabbable.isGrabbed]).toEqual([expect.closeTo(2.5), false]);
    const frame = world.root.findChild('Selection');
    expect(worldBounds(frame)).toEqual(worldBounds(slot).map((side) => expect.closeTo(side, 1)));
    expect([new Set(frame.children.map(({ position }) => String(position))).size, frame.isPersistent]).toEqual([
      12,
      false,
    ]);
    slot.destroy();
    aim(9);
    expect([world.service(Selection).slot, frame.isDestroyed]).toEqual([null, true]);
  });

  it.each([
    [{ Enabled: false }, false],
    [{ EditModeOnly: true }, false],
    [{ AllowOnlyPhysicalGrab: true }, false],
    [{ OnlyUsers: [{ _userId: 'other' }] }, false],
    [{ OnlyUsers: [{ _userId: 'local' }] }, true],
    [{ ActiveUserFilter: 'OnlyActiveUser' }, false],
    [{ ActiveUserFilter: 'ActiveUserWhenPresent' }, true],
  ])('with %j, grabs: %s', (values, grabs) => {
    const { grabbable, aim } = scene();
    grabbable.assign(values);
    aim(0, { isGrabbing: true });
    expect(grabbable.isGrabbed).toBe(grabs);
  });

  it('goes by priority, passes between hands, and steals only where allowed', () => {
    const { world, slot, grabbable, pointer, aim } = scene();
    const tray = world.root.addSlot().attach(Grabbable, { GrabPriority: 1, DestroyOnRelease: true });
    slot.setParent(tray.slot);
    const other = world.service(Users).add({ UserID: 'other' });
    tray._grabber.target = userRootOf(other).attach(Grabber, { AutoUpdateUser: other });
    aim(0, { isGrabbing: true });
    expect(pointer.held).toBe(grabbable);
    const left = new Pointer(world);
    aim(0, { isGrabbing: true }, left);
    aim(0, { isGrabbing: true });
    expect([pointer.held, left.held]).toEqual([undefined, grabbable]);
    tray.AllowSteal.value = true;
    aim(0);
    aim(0, { isGrabbing: true });
    expect(pointer.held).toBe(tray);
    tray.Enabled.value = false;
    aim(0, { isGrabbing: true });
    expect([pointer.held, slot.isDestroyed]).toEqual([undefined, true]);
  });
});

it('the mouse drags an object, leaves the rest to the view, and deselects by a click beside it', () => {
  const { world, slot } = scene();
  const [input, selection, mouse] = [world.service(Input), world.service(Selection), new MousePointer(world)];
  Object.assign(world.service(Viewpoint), { position: [0, 0, 0], fieldOfView: 90 });
  const step = (x, ...held) => {
    Object.assign(input, { motion: [x - input.pointer[0], 0], pointer: [x, 360] }).setHeld(new Set(held));
    mouse.update();
    input.clearEvents();
    return input.isPointerTaken;
  };
  expect([step(640, 'Alt', 'MouseLeft'), step(640)]).toEqual([false, false]);
  expect([step(640, 'MouseLeft'), step(910, 'MouseLeft'), step(910)]).toEqual([true, true, false]);
  expect(slot.position).toEqual(near([2.7, 0, 4.1]));
  expect([step(10, 'MouseLeft'), step(910, 'MouseLeft'), step(910), selection.slot]).toEqual([
    false,
    false,
    false,
    slot,
  ]);
  expect([step(10, 'MouseLeft'), step(10), selection.slot]).toEqual([false, false, null]);
});
