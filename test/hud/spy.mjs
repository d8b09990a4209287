// Loaded into a renderer: writes what the HUD shows, and where, as a screen reader would see it.
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ImGui } from '@mori2003/jsimgui';

const path = join(process.env.HUD_SPY_FOLDER, 'hud.json');
const WIDGETS = 'Text TextWrapped Button Checkbox RadioButton DragFloat BeginTabItem InputTextWithHint Dummy';
let items = [];
let frame = 0;

for (const name of WIDGETS.split(' ')) {
  const original = ImGui[name];
  ImGui[name] = (label, ...rest) => {
    const result = original(label, ...rest);
    const [from, to] = [ImGui.GetItemRectMin(), ImGui.GetItemRectMax()];
    items.push({
      label: typeof label === 'string' ? label : name,
      x: Math.round((from.x + to.x) / 2),
      y: Math.round((from.y + to.y) / 2),
      isHovered: ImGui.IsItemHovered(),
    });
    return result;
  };
}

const { Render } = ImGui;
ImGui.Render = () => {
  Render();
  const isTyping = ImGui.GetIO().WantTextInput;
  writeFileSync(`${path}.${process.pid}`, JSON.stringify({ pid: process.pid, frame: frame++, isTyping, items }));
  renameSync(`${path}.${process.pid}`, path);
  items = [];
};
