// Draws each of `cases` with WebGPU, and logs its pixels. Any complaint of the compiler is a failure.

const [WIDTH, HEIGHT] = [64, 48];

const stages = (name) => `
    @vertex fn test_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
        return vec4f(vec2f(vec2u(corner & 1u, corner >> 1u)) * 2.0 - 1.0, 0.0, 1.0);
    }
    @fragment fn test_fragment(@builtin(position) place: vec4f) -> @location(0) vec4f {
        let size = vec2f(${WIDTH}, ${HEIGHT});
        return ${name}(vec2f(place.x, size.y - place.y) / size, size, 2.5);
    }`;

// Binds the one texture of a case, as the export's comments say.
function bindings(device, code, { size, bytes }) {
    const [, format] = code.match(/Bind \S+ as ([\w-]+), top row first/);
    const [, magFilter, minFilter, wrap] = code.match(/magFilter (\w+), minFilter (\w+), no mipmaps, addressMode ([\w-]+)/);
    const texture = device.createTexture({ size, format, usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST });
    device.queue.writeTexture({ texture }, new Uint8Array(bytes), { bytesPerRow: 4 * size[0] }, size);
    const sampler = device.createSampler({ magFilter, minFilter, addressModeU: wrap, addressModeV: wrap });
    return [texture.createView(), sampler].map((resource, binding) => ({ binding, resource }));
}

async function draw(device, { name, code, texture }) {
    const module = device.createShaderModule({ code: code + stages(name) });
    const { messages } = await module.getCompilationInfo();
    if (messages.length) throw `${name}.wgsl:${messages[0].lineNum}: ${messages[0].message}`;
    const format = "rgba8unorm";
    const pipeline = await device.createRenderPipelineAsync({
        layout: "auto",
        vertex: { module },
        primitive: { topology: "triangle-strip" },
        fragment: { module, targets: [{ format }] },
    });
    const size = [WIDTH, HEIGHT];
    const target = device.createTexture({ size, format, usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC });
    const buffer = device.createBuffer({ size: 4 * WIDTH * HEIGHT, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
    const commands = device.createCommandEncoder();
    const pass = commands.beginRenderPass({ colorAttachments: [{ view: target.createView(), loadOp: "clear", storeOp: "store" }] });
    pass.setPipeline(pipeline);
    if (texture) {
        const entries = bindings(device, code, texture);
        pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    }
    pass.draw(4);
    pass.end();
    commands.copyTextureToBuffer({ texture: target }, { buffer, bytesPerRow: 4 * WIDTH }, size);
    device.queue.submit([commands.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);
    return btoa(String.fromCharCode(...new Uint8Array(buffer.getMappedRange())));
}

async function drawAll() {
    const adapter = await navigator.gpu?.requestAdapter();
    if (!adapter) throw "THIS CANNOT RUN without WebGPU in Chromium";
    const device = await adapter.requestDevice();
    for (const each of cases) console.log(`PIXELS ${await draw(device, each)} `);
}

drawAll()
    .catch((error) => console.log(`FAILED ${error}`))
    .finally(() => console.log("FINISHED"));
