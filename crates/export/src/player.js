// Draws a sketch's passes by the same rules as firebox's own player.

function createPlayer(canvas, sketch, texels) {
  const gl = canvas.getContext(sketch.context, { alpha: false, antialias: false, depth: false, preserveDrawingBuffer: true });
  if (!gl) throw new Error(`This page needs ${sketch.context === 'webgl' ? 'WebGL' : 'WebGL 2'}.`);
  const isModern = sketch.context === 'webgl2';
  gl.getExtension('OES_standard_derivatives');
  const drawsFloats = gl.getExtension('EXT_color_buffer_float');
  const floatFormat = gl.getExtension('OES_texture_float_linear') ? gl.RGBA32F : gl.RGBA16F;
  if (sketch.passes.some(pass => pass.output?.floats) && !drawsFloats && !gl.getExtension('EXT_color_buffer_half_float')) {
    throw new Error('This page needs float buffers, which this device cannot draw to.');
  }
  const targets = { Flat: gl.TEXTURE_2D, Cube: gl.TEXTURE_CUBE_MAP, Volume: gl.TEXTURE_3D, Layers: gl.TEXTURE_2D_ARRAY };
  const faceOf = (texture, face) => (texture.kind === 'Cube' ? gl.TEXTURE_CUBE_MAP_POSITIVE_X + face : gl.TEXTURE_2D);
  const framebuffer = gl.createFramebuffer();

  // One triangle that covers the target, then a quad that does as a strip.
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, new Float32Array([-1, -1, 3, -1, -1, 3, -1, -1, 1, -1, -1, 1, 1, 1]), gl.STATIC_DRAW);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.disable(gl.DITHER);

  function createTexture({ kind, size, layers = kind === 'Cube' ? 6 : 1, floats, isSrgb }, data) {
    const texture = { id: gl.createTexture(), kind, size, layers, isStale: true };
    const isHalf = !data && (kind === 'Cube' || !drawsFloats);
    const format = floats ? (isHalf ? gl.RGBA16F : floatFormat) : isSrgb ? gl.SRGB8_ALPHA8 : gl.RGBA;
    const type = floats ? gl.FLOAT : gl.UNSIGNED_BYTE;
    gl.activeTexture(gl.TEXTURE0);
    gl.bindTexture(targets[kind], texture.id);
    if (kind === 'Volume' || kind === 'Layers') {
      gl.texImage3D(targets[kind], 0, format, ...size, layers, 0, gl.RGBA, type, data);
    } else {
      const length = size[0] * size[1] * 4;
      for (let face = 0; face < layers; face++) {
        gl.texImage2D(faceOf(texture, face), 0, format, ...size, 0, gl.RGBA, type, data?.subarray(face * length, (face + 1) * length) ?? null);
      }
    }
    gl.bindTexture(targets[kind], null);
    return texture;
  }

  function aim(texture, face) {
    gl.bindFramebuffer(gl.FRAMEBUFFER, texture ? framebuffer : null);
    if (texture) gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, faceOf(texture, face), texture.id, 0);
  }

  // A resize keeps the bottom left of a buffer, unscaled.
  function fitted(old, output, size) {
    if (old && String(old.size) === String(size)) return old;
    const texture = createTexture({ ...output, size });
    if (old) {
      aim(old, 0);
      gl.bindTexture(gl.TEXTURE_2D, texture.id);
      gl.copyTexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 0, 0, ...size.map((side, axis) => Math.min(side, old.size[axis])));
      gl.bindTexture(gl.TEXTURE_2D, null);
      gl.deleteTexture(old.id);
    }
    return texture;
  }

  function link(pass) {
    const program = gl.createProgram();
    const shaders = [[gl.VERTEX_SHADER, pass.vertex], [gl.FRAGMENT_SHADER, pass.fragment]].map(([stage, source]) => {
      const shader = gl.createShader(stage);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return shader;
    });
    gl.bindAttribLocation(program, 0, pass.isQuad ? '_ucorner' : 'corner');
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      throw new Error(shaders.map(shader => gl.getShaderInfoLog(shader)).join('') + gl.getProgramInfoLog(program));
    }
    const located = items => items.map(item => ({ ...item, at: gl.getUniformLocation(program, item.uniform) }));
    return { ...pass, program, feeds: located(pass.feeds).filter(feed => feed.at), channels: located(pass.channels) };
  }

  function sample(unit, texture, channel) {
    const { magnify, minify, mipmaps, wrap } = channel.sampling;
    const target = targets[texture.kind];
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(target, texture.id);
    if (mipmaps && texture.isStale) gl.generateMipmap(target);
    texture.isStale &&= !mipmaps;

    const edges = { Clamp: gl.CLAMP_TO_EDGE, Repeat: gl.REPEAT, Mirror: gl.MIRRORED_REPEAT }[wrap];
    const shrink = gl[(mipmaps ? `${minify}_MIPMAP_${mipmaps}` : minify).toUpperCase()];
    const settings = [[gl.TEXTURE_MAG_FILTER, gl[magnify.toUpperCase()]], [gl.TEXTURE_MIN_FILTER, shrink], [gl.TEXTURE_WRAP_S, edges], [gl.TEXTURE_WRAP_T, edges]];
    if (isModern) {
      gl.bindSampler(unit, (channel.sampler ??= gl.createSampler()));
      for (const setting of [...settings, [gl.TEXTURE_WRAP_R, edges]]) gl.samplerParameteri(channel.sampler, ...setting);
    } else {
      for (const setting of settings) gl.texParameteri(target, ...setting);
    }
    gl.uniform1i(channel.at, unit);
  }

  function setUniform({ at, shape: { scalar, rows, columns } }, numbers) {
    if (columns > 1) gl[`uniformMatrix${columns === rows ? rows : `${columns}x${rows}`}fv`](at, false, numbers);
    else gl[`uniform${rows}${{ float: 'f', uint: 'ui' }[scalar] ?? 'i'}v`](at, numbers);
  }

  const passes = sketch.passes.map(link);
  const images = sketch.images.map((image, index) => createTexture(image, texels[index]));
  const keyboards = new Map();

  function textureOf(channel, reader) {
    if ('image' in channel) return images[channel.image];
    if ('keyboard' in channel) return keyboards.get(channel.keyboard);
    return channel.pass < reader ? passes[channel.pass].current : passes[channel.pass].previous;
  }

  // `scene` has the built-ins by name, the parameters' values, and the four rows of the keyboard.
  function draw(scene) {
    const picture = [canvas.width, canvas.height];
    for (const pass of passes.filter(pass => pass.output)) {
      const size = pass.output.size ?? pass.output.formulas?.map(formula => Math.max(1, Math.trunc(evaluate(formula, picture, scene.values)) || 1))
        ?? picture.map(side => Math.max(1, Math.round(side * pass.output.scale)));
      if (pass.isRemembered) [pass.previous, pass.current] = [fitted(pass.current, pass.output, size), pass.previous];
      pass.current = fitted(pass.current, pass.output, size);
    }
    for (const rows of new Set(passes.flatMap(pass => pass.channels.map(channel => channel.keyboard)).filter(Boolean))) {
      gl.deleteTexture(keyboards.get(rows)?.id ?? null);
      keyboards.set(rows, createTexture({ kind: 'Flat', size: [256, rows] }, scene.keys));
    }
    passes.forEach((pass, index) => {
      const size = pass.current?.size ?? picture;
      const sizeOf = name => {
        const channel = pass.channels.find(channel => channel.name === name);
        const texture = channel && textureOf(channel, index);
        return texture ? [...texture.size, texture.kind === 'Cube' ? 1 : texture.layers] : [];
      };
      gl.useProgram(pass.program);
      pass.channels.filter(channel => channel.at).forEach((channel, unit) => sample(unit + 1, textureOf(channel, index), channel));
      for (let face = 0; face < (pass.current?.layers ?? 1); face++) {
        const resolution = [...(pass.output?.kind === 'Cube' ? size : picture), 1];
        const builtins = { ...scene.builtins, Resolution: resolution, TargetSize: size, PixelSize: picture.map(side => 1 / side), SurfaceSize: [picture[0] / picture[1], 1], CubeFace: [face] };
        for (const feed of pass.feeds) {
          const elements = feed.sizes?.map(sizeOf) ?? Array(feed.shape.length ?? 1).fill(builtins[feed.builtin] ?? []);
          setUniform(feed, feed.constant ?? scene.values.get(feed.parameter) ?? elements.flatMap(element => [...element, 0, 0, 0, 0].slice(0, feed.shape.rows)));
        }
        aim(pass.current, face);
        gl.viewport(0, 0, ...size);
        if (!pass.isRemembered) gl.clear(gl.COLOR_BUFFER_BIT);
        if (pass.isQuad) gl.drawArrays(gl.TRIANGLE_STRIP, 3, 4);
        else gl.drawArrays(gl.TRIANGLES, 0, 3);
      }
      if (pass.current) pass.current.isStale = true;
    });
  }
  return draw;
}

// A side of a buffer, from the picture's size and the parameters.
function evaluate(formula, picture, values) {
  if (typeof formula === 'string') return picture[formula === 'Width' ? 0 : 1];
  if ('Number' in formula) return formula.Number;
  if ('Parameter' in formula) return values.get(formula.Parameter[0])[0];
  const [name, operands] = formula.Operation;
  const [a, b] = operands.map(operand => evaluate(operand, picture, values));
  return { Add: a + b, Subtract: a - b, Multiply: a * b, Divide: a / b, Power: a ** b }[name] ?? Math[name.toLowerCase()](a, b);
}

// Each byte is stored as its step from the same byte of the texel before, and deflated.
async function unpack(image) {
  const packed = Uint8Array.from(atob(image.packed), character => character.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const texel = image.floats ? 16 : 4;
  for (let at = texel; at < bytes.length; at++) bytes[at] += bytes[at - texel];
  return image.floats ? new Float32Array(bytes.buffer) : bytes;
}
