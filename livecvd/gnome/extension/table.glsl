// Tetrahedral interpolation in a table, as in kernels/pixel.h. Every value is a whole number below
// 2^24, so floats hold it exactly, and the result has the same bytes as the back ends'.
//
// Layer 0 is the screen. Layer 1 is the table, with a row for each red. A node has 10 bits for each
// channel: the upper 8 in that channel, and the lower 2 in alpha, with red's lowest.

uniform float size;

vec3 node(vec3 at) {
    vec2 texel = vec2(at.g * size + at.b, at.r) + 0.5;
    vec4 bytes = texture2D(cogl_sampler1, texel / vec2(size * size, size));
    bytes = floor(255.0 * bytes + 0.5);
    return 4.0 * bytes.rgb + mod(floor(bytes.a / vec3(1.0, 4.0, 16.0)), 4.0);
}

vec4 shade() {
    vec3 code = texture2D(cogl_sampler0, cogl_tex_coord0_in.st).rgb;
    code = floor(255.0 * code + 0.5);
    vec3 position = floor((257.0 * (size - 1.0) * code + 128.0) / 256.0);
    vec3 cell = floor(position / 256.0), fraction = position - 256.0 * cell;

    float f1 = max(max(fraction.r, fraction.g), fraction.b);
    float f3 = min(min(fraction.r, fraction.g), fraction.b);
    float f2 = fraction.r + fraction.g + fraction.b - f1 - f3;
    // Tied axes are stepped along together, since the corner between them has weight 0.
    vec3 sum = (256.0 - f1) * node(cell)
        + (f1 - f2) * node(cell + step(f1, fraction))
        + (f2 - f3) * node(cell + step(f2, fraction))
        + f3 * node(cell + 1.0);
    return vec4(floor(sum / 1024.0) / 255.0, 1.0);
}
