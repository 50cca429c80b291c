// The page round the player: sliders, the mouse, the keyboard and the clock.
// Text from the shader only ever goes into textContent and title.

function element(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function showControls(panel, sketch, values) {
  panel.hidden = sketch.parameters.length === 0;
  panel.replaceChildren();
  element(panel, 'h1', { textContent: sketch.title });
  for (const preset of sketch.presets.length ? [{ name: 'default', values: [] }, ...sketch.presets] : []) {
    element(panel, 'button', { textContent: preset.name }).onclick = () => {
      for (const parameter of sketch.parameters) values.set(parameter.name, [...(new Map(preset.values).get(parameter.name) ?? parameter.default)]);
      showControls(panel, sketch, values);
    };
  }
  for (const parameter of sketch.parameters) {
    const value = values.get(parameter.name);
    const row = element(panel, 'label', { textContent: parameter.name, title: parameter.description });
    const listen = (input, read) => input.addEventListener('input', () => read(input));
    if (parameter.choices) {
      const list = element(row, 'select');
      for (const [label, number] of parameter.choices) element(list, 'option', { textContent: label, value: number, selected: number === value[0] });
      listen(list, () => (value[0] = Number(list.value)));
    } else if (parameter.isColour) {
      const hex = value.slice(0, 3).map(level => Math.round(Math.min(Math.max(level, 0), 1) * 255).toString(16).padStart(2, '0')).join('');
      listen(element(row, 'input', { type: 'color', value: `#${hex}` }), input => value.splice(0, 3, ...input.value.match(/\w\w/g).map(byte => parseInt(byte, 16) / 255)));
    } else if (parameter.scalar === 'bool') {
      value.forEach((number, index) => listen(element(row, 'input', { type: 'checkbox', checked: number !== 0 }), input => (value[index] = Number(input.checked))));
    } else {
      const figures = () => value.map(number => Number(number.toPrecision(4))).join(', ');
      const shown = element(row, 'output', { textContent: figures() });
      const [min, max] = parameter.range;
      const step = parameter.step ?? (parameter.scalar === 'float' ? 'any' : 1);
      value.slice(0, 16).forEach((number, index) => listen(element(row, 'input', { type: 'range', min, max, step, value: number }), input => {
        value[index] = Number(input.value);
        shown.textContent = figures();
      }));
    }
  }
}

// Shadertoy's rules: z is positive while the button is held, and w for the frame of the press.
function followMouse(canvas) {
  let pointer = [0, 0], dragged = [0, 0], pressed = [0, 0], isHeld = false, isNew = false;
  const move = event => {
    const box = canvas.getBoundingClientRect();
    pointer = [((event.clientX - box.left) * canvas.width) / box.width, ((box.bottom - event.clientY) * canvas.height) / box.height - 1];
    if (isHeld) dragged = pointer.map(Math.floor);
  };
  canvas.addEventListener('pointermove', move);
  canvas.addEventListener('pointerdown', event => {
    isHeld = isNew = true;
    move(event);
    pressed = dragged;
  });
  for (const end of ['pointerup', 'pointercancel']) addEventListener(end, () => (isHeld = false));
  return () => {
    const Drag = [...dragged, isHeld || isNew ? pressed[0] : -pressed[0], isNew ? pressed[1] : -pressed[1]];
    isNew = false;
    return { Drag, Button: [Number(isHeld)], Pointer: pointer, UnitPointer: [pointer[0] / canvas.width, pointer[1] / canvas.height] };
  };
}

// Rows: held, pressed this frame, toggled, released this frame.
function followKeyboard() {
  const keys = new Uint8Array(256 * 4 * 4);
  const at = (row, code) => (row * 256 + (code & 255)) * 4;
  addEventListener('keydown', ({ keyCode, repeat }) => {
    if (repeat) return;
    keys[at(0, keyCode)] = keys[at(1, keyCode)] = 255;
    keys[at(2, keyCode)] ^= 255;
  });
  addEventListener('keyup', ({ keyCode }) => ([keys[at(0, keyCode)], keys[at(3, keyCode)]] = [0, 255]));
  return () => {
    const seen = keys.slice();
    keys.fill(0, at(1, 0), at(2, 0)).fill(0, at(3, 0));
    return seen;
  };
}

async function main() {
  const sketch = JSON.parse(document.getElementById('sketch').textContent);
  const canvas = document.querySelector('canvas');
  const values = new Map(sketch.parameters.map(parameter => [parameter.name, [...parameter.value]]));
  document.title = sketch.title;
  showControls(document.getElementById('panel'), sketch, values);

  const draw = createPlayer(canvas, sketch, await Promise.all(sketch.images.map(unpack)));
  const [mouse, keyboard] = [followMouse(canvas), followKeyboard()];
  // `#time=2.5` holds the picture at that time, and `#size=480x360` fixes its resolution.
  const asked = new URLSearchParams(location.hash.slice(1));
  const frame = (time, delta, number) => {
    const size = asked.get('size')?.split('x').map(Number) ?? [canvas.clientWidth, canvas.clientHeight].map(side => Math.max(1, Math.round(side * devicePixelRatio)));
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    const now = new Date();
    const today = [now.getFullYear(), now.getMonth(), now.getDate(), (now - new Date(now).setHours(0, 0, 0, 0)) / 1000];
    const later = { Elapsed: [number ? delta : 0], FrameFromOne: [number + 1], CalendarDate: today.with(1, today[1] + 1) };
    const builtins = { ...later, Time: [time], Delta: [delta], Frame: [number], FrameRate: [1 / delta], Date: today, SampleRate: [44100], ...mouse() };
    draw({ builtins, values, keys: keyboard() });
    canvas.dataset.frame = number;
  };

  const hasMemory = sketch.passes.some(pass => pass.isRemembered);
  if (asked.has('time')) {
    const time = Number(asked.get('time'));
    const last = Math.round(time * 60);
    for (let number = hasMemory ? 0 : last; number <= last; number++) frame(Math.max(time - (last - number) / 60, 0), 1 / 60, number);
    if (!hasMemory) document.getElementById('panel').oninput = document.getElementById('panel').onclick = () => frame(time, 1 / 60, last);
    return;
  }
  let [time, number, before] = [0, 0, undefined];
  frame(time, 1 / 60, number);
  requestAnimationFrame(function tick(now) {
    const delta = now > before ? (now - before) / 1000 : 1 / 60;
    before = now;
    frame((time += delta), delta, ++number);
    requestAnimationFrame(tick);
  });
}

main().catch(error => Object.assign(document.getElementById('problem'), { textContent: error.message, hidden: false }));
