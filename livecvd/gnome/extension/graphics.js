// Cogl, the Shell's graphics library, with what differs between its versions.

import Clutter from 'gi://Clutter';
import Cogl from 'gi://Cogl';

import {boxOf, overlap, sizeOf, span} from './boxes.js';

// Cogl takes these bytes as they are. It would multiply those of other formats by their alpha.
const RGBA = Cogl.PixelFormat.RGBA_8888_PRE;
const OUTSIDE = 0; // Mtk.RegionOverlap.OUT

const context = () =>
    (global.stage.context?.get_backend() ?? Clutter.get_default_backend()).get_cogl_context();

export function newTexture(width, height, bytes) {
    if (Cogl.Texture2D.new_from_data)
        return Cogl.Texture2D.new_from_data(context(), width, height, RGBA, 4 * width, bytes);
    const image = new Clutter.Image();
    image.set_data(bytes, RGBA, width, height, 4 * width);
    return image.get_texture();
}

/** A texture that can be drawn in, by its pixels. */
export class Canvas {
    constructor(width, height, opaque = false) {
        this.size = [width, height];
        this.texture = Cogl.Texture2D.new_with_size?.(context(), width, height) ??
            newTexture(width, height, new Uint8Array(4 * width * height));
        if (opaque) // Cogl will not copy to a texture with alpha from a monitor that has none
            this.texture.set_components(Cogl.TextureComponents.RGB);
        this.framebuffer = Cogl.Offscreen.new_with_texture(this.texture);
        this.framebuffer.allocate();
        this.framebuffer.orthographic(0, 0, width, height, -1, 1);
        this.clear();
    }

    clear() {
        this.framebuffer.clear4f(Cogl.BufferBit.COLOR, 0, 0, 0, 0);
    }

    copy(source, [left, top, right, bottom]) {
        const place = [left, top, left, top, right - left, bottom - top];
        source.flush();
        if (source.blit)
            source.blit(this.framebuffer, ...place);
        else
            Cogl.blit_framebuffer(source, this.framebuffer, ...place);
    }

    /** A box of pixels, as texture coordinates. */
    coordinates(box) {
        return box.map((edge, i) => edge / this.size[i % 2]);
    }
}

/** GLSL that defines `vec4 shade()`, which replaces a pixel. Make each once: it is compiled. */
export function newShader(source) {
    const snippet = Cogl.Snippet.new(Cogl.SnippetHook.FRAGMENT, '', null);
    snippet.set_declarations(source);
    snippet.set_replace('cogl_color_out = shade();');
    return snippet;
}

/** It never averages its textures' pixels. With no shader, it lays the first over the target. */
export function newPipeline(textures, shader = null) {
    const pipeline = Cogl.Pipeline.new(context());
    textures.forEach((texture, layer) => {
        pipeline.set_layer_texture(layer, texture);
        pipeline.set_layer_filters(layer, Cogl.PipelineFilter.NEAREST, Cogl.PipelineFilter.NEAREST);
        pipeline.set_layer_wrap_mode(layer, Cogl.PipelineWrapMode.CLAMP_TO_EDGE);
    });
    if (shader) {
        pipeline.add_snippet(shader);
        pipeline.set_blend('RGBA = ADD(SRC_COLOR, 0)');
    }
    return pipeline;
}

export function setUniform(pipeline, name, value) {
    pipeline.set_uniform_1f(pipeline.get_uniform_location(name), value);
}

/** Paint a box of the desktop anew, without the pointer. Only a `part` of the canvas changes. */
export function paintStage({framebuffer, size}, box, scale, part) {
    const {stage} = global, rectangle = setRectangle(newRectangle(), box);
    const colorState = stage.paint_to_framebuffer.length > 4 ? [stage.get_color_state()] : [];
    const flags = Clutter.PaintFlag.NO_CURSORS | Clutter.PaintFlag.CLEAR;
    framebuffer.set_viewport(0, 0, ...size); // the last painting has left the stage's own
    framebuffer.orthographic(0, 0, ...size, -1, 1);
    framebuffer.push_rectangle_clip(...part);
    try {
        stage.paint_to_framebuffer(framebuffer, rectangle, scale, ...colorState, flags);
    } finally {
        framebuffer.pop_clip();
    }
}

/** The box that holds all of an area that is being painted. */
export function redrawnPart(paintContext, area) {
    const region = paintContext.get_redraw_clip?.();
    if (region?.numRectangles?.()) { // Cairo's, up to GNOME 45
        const length = region.numRectangles();
        const boxes = Array.from({length}, (_, i) => region.getRectangle(i));
        return overlap(boxes.map(boxOf).reduce(span), area);
    }
    if (!region?.contains_rectangle)
        return area;
    // Never call its get_extents or get_rectangle: they return a C struct, which crashes the Shell.
    // Instead each edge moves inward by halving steps, over strips that the region does not touch.
    const box = [...area], rectangle = newRectangle();
    box.forEach((_, i) => {
        for (let step = 1 << 13; step; step >>= 1) {
            const strip = [...box], opposite = (i + 2) % 4;
            strip[opposite] = box[i] + (i < 2 ? step : -step);
            if (step <= sizeOf(box)[i % 2] &&
                region.contains_rectangle(setRectangle(rectangle, strip)) === OUTSIDE)
                box[i] = strip[opposite];
        }
    });
    return box;
}

/** Of whichever type this version has for them: a view's layout is a new one each time. */
function newRectangle() {
    return global.stage.peek_stage_views()[0].layout;
}

function setRectangle(rectangle, [x, y, right, bottom]) {
    return Object.assign(rectangle, {x, y, width: right - x, height: bottom - y});
}
