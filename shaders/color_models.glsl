// CMYK and YCbCr. EXT_cmyka and SGIX_ycrcb leave the arithmetic open; see docs/support.md.

vec3 cmyk_to_rgb(vec3 cmy, float black) {
    precise vec3 rgb = (1.0 - cmy) * (1.0 - black);
    return rgb;
}

vec4 rgb_to_cmyk(vec3 rgb) {
    float white = max(rgb.r, max(rgb.g, rgb.b));
    precise vec4 cmyk = vec4(white > 0.0 ? (white - rgb) / white : vec3(0.0), 1.0 - white);
    return cmyk;
}

// BT.601, video range; the argument holds Cb, Y, Cr.
vec3 ycbcr_to_rgb(vec3 coded) {
    precise vec3 c = (coded * 255.0 - vec3(128.0, 16.0, 128.0)) * (1.0 / vec3(224.0, 219.0, 224.0));
    precise vec3 rgb = vec3(c.y + 1.402 * c.z,
                            c.y - 0.344136 * c.x - 0.714136 * c.z,
                            c.y + 1.772 * c.x);
    return rgb;
}

vec3 rgb_to_ycbcr(vec3 rgb) {
    precise float y = 0.299 * rgb.r + 0.587 * rgb.g + 0.114 * rgb.b;
    precise vec3 c = vec3((rgb.b - y) * (1.0 / 1.772), y, (rgb.r - y) * (1.0 / 1.402));
    precise vec3 coded = c * (vec3(224.0, 219.0, 224.0) / 255.0) + vec3(128.0, 16.0, 128.0) / 255.0;
    return coded;
}
