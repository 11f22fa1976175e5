// Texture filtering from single texels (GL 2.1 §3.8.8), with SGI's extensions to it.
//
// This is the one sampler: sample.comp includes it, and a fragment shader has a copy for each
// unit. So it keeps to GLSL 1.10 with EXT_gpu_shader4. Whoever includes it gives:
//
//     Sampler unit                                  see gltex_vk/_transfer/sampling.py
//     vec4 row(int number)                          likewise
//     vec4 stored_texel(int image, int face, ivec3 at)    from the corner of the border

// The size without borders. A clipped level gives the size of the whole level that it is cut from.
ivec4 image_size(int image) {
    if (image == DETAIL_IMAGE) return ivec4(ivec2(row(ROW_DETAIL).xy), 1, 1);
    ivec4 shrinks = ivec4(lessThan(ivec4(0, 1, 2, 3), ivec4(unit.axes)));
    return max(ivec4(row(ROW_SIZE)) >> (shrinks * image), 1);
}

// The level of detail, from how far a point moves from one pixel to the next (SGIX_texture_lod_bias).
float level_of_detail(vec4 along_x, vec4 along_y) {
    vec4 scale = row(ROW_LOD_SCALES) * (unit.is_normalized != 0 ? row(ROW_SIZE) : vec4(1.0));
    vec4 x = along_x * scale, y = along_y * scale;
    return 0.5 * log2(max(max(dot(x, x), dot(y, y)), 1e-30));
}

// The function F of detail and sharpening, which is flat beyond its ends.
float enhancement_weight(float lod) {
    vec2 from = row(ROW_CURVES).xy;
    float weight = from.y;
    for (int i = 1; i < unit.function_points; i++) {
        vec2 to = row(ROW_CURVES + i).xy;
        float share = (lod - from.x) / max(to.x - from.x, 1e-30);
        if (lod > from.x) weight = lod >= to.x ? to.y : mix(from.y, to.y, share);
        from = to;
    }
    return weight;
}

// The first texel of a clipped level's clip region, in the whole level (SGIX_clipmap).
ivec2 clip_corner(int level) {
    return (ivec2(row(ROW_CLIP_PLACE).xy) >> level) - (ivec2(row(ROW_CLIP_SIZE).xy) >> 1);
}

// The finest level whose clip region, less its frame, holds all that a linear filter takes.
int finest_level_at(vec2 point) {
    vec4 levels = row(ROW_LEVELS), clip = row(ROW_CLIP_SIZE);
    int level = int(levels.x);
    for (; level < int(min(levels.y, levels.z)); level++) {
        vec2 size = vec2(image_size(level).xy);
        vec2 low = floor(clamp(point * size, vec2(0.5), size - 0.5) - 0.5);
        vec2 high = min(low + 2.0, size), corner = vec2(clip_corner(level));
        if (all(greaterThanEqual(low - corner, clip.zw)) &&
            all(lessThanEqual(high - corner, clip.xy - clip.zw)))
            break;
    }
    return level;
}

// `lod` is as the coordinates' derivatives give it, before its bias and its limits.
Lookups lookups_for(vec4 coordinates, float lod) {
    Lookups lookups;
    lookups.face = unit.is_cube != 0 ? cube_face(coordinates.xyz) : 0;
    lookups.point = unit.is_cube != 0 ? on_cube_face(lookups.face, coordinates.xyz) : coordinates;
    bool r_is_taken = unit.is_cube != 0 || (unit.axes == 2 && unit.wraps.z == WRAP_LAYER);
    lookups.depth = clamp(r_is_taken ? coordinates.w : coordinates.z, 0.0, 1.0);

    vec4 limits = row(ROW_LOD), levels = row(ROW_LEVELS);
    lod = min(max(lod + limits.x, limits.y), limits.z);
    float finest = unit.is_clipmap != 0 ? float(finest_level_at(lookups.point.xy)) : 0.0;
    bool magnifies = lod - levels.x <= limits.w && finest == levels.x;

    float position = unit.levels == LEVELS_NEAREST ? ceil(lod + 0.5) - 1.0 : lod;
    position = magnifies || unit.levels == LEVELS_BASE ? finest : clamp(position, finest, levels.y);
    lookups.first = Lookup(int(position), magnifies ? unit.mag_taps : unit.min_taps);
    lookups.second = Lookup(int(min(floor(position) + 1.0, levels.y)), unit.min_taps);
    lookups.blend = BLEND_LEVELS;
    lookups.weight = fract(position);
    if (unit.enhancement != BLEND_LEVELS && magnifies && finest == 0.0) {
        lookups.second = Lookup(unit.enhancement == BLEND_SHARPEN ? 1 : DETAIL_IMAGE, 2);
        lookups.blend = unit.enhancement;
        lookups.weight = enhancement_weight(lod);
    }
    return lookups;
}

vec4 filter4_weights(float fraction) {
    float place = fraction * float(FILTER4_ROWS - 1);
    int below = min(int(place), FILTER4_ROWS - 2), first = ROW_CURVES + unit.function_points;
    return mix(row(first + below), row(first + below + 1), place - float(below));
}

Taps taps_along(float coordinate, int size, int wrap, float max_clamp, int taps) {
    float n = float(size);
    const vec4 only_first = vec4(1.0, 0.0, 0.0, 0.0);
    if (wrap == WRAP_LAYER)
        return Taps(ivec4(int(clamp(floor(coordinate + 0.5), 0.0, n - 1.0))), only_first);

    // Whole repeats go first, so that a large coordinate keeps its fraction.
    float u = unit.is_normalized != 0 ? coordinate * n : coordinate;
    if (wrap == WRAP_REPEAT) u = n * fract(coordinate);
    if (wrap == WRAP_MIRROR) u = n * (1.0 - abs(1.0 - 2.0 * fract(0.5 * coordinate)));
    if (wrap == WRAP_CLAMP) u = min(u, n * max_clamp);
    float reach = taps == 4 ? 1.5 : 0.5;
    float margin = wrap == WRAP_BORDER ? -reach : wrap == WRAP_EDGE ? min(reach, 0.5 * n) : 0.0;
    u = u > margin ? min(u, n - margin) : margin;
    if (taps == 1)
        return Taps(ivec4(wrap == WRAP_BORDER ? int(floor(u)) : min(int(u), size - 1)), only_first);

    float fraction = fract(u - 0.5);
    Taps found = Taps(int(floor(u - 0.5)) + ivec4(0, 1, 2, 3), vec4(1.0 - fraction, fraction, 0.0, 0.0));
    if (max(unit.min_taps, unit.mag_taps) == 4 && taps == 4)
        found = Taps(found.texels - 1, filter4_weights(fraction));
    // No tap is more than two texels outside, which is twice the smallest size.
    for (int twice = 0; twice < 2 && wrap == WRAP_REPEAT; twice++)
        found.texels += size * (ivec4(lessThan(found.texels, ivec4(0))) -
                                ivec4(greaterThanEqual(found.texels, ivec4(size))));
    if (wrap == WRAP_MIRROR)
        found.texels = min(max(found.texels, -1 - found.texels), 2 * size - 1 - found.texels);
    if (wrap == WRAP_MIRROR || wrap == WRAP_EDGE) found.texels = clamp(found.texels, 0, size - 1);
    return found;
}

// A depth texel becomes 0 or 1 before it is filtered (SGIX_shadow, SGIX_shadow_ambient).
vec4 compared(vec4 texel, float depth) {
    int outcome = depth < texel.r ? 1 : depth == texel.r ? 2 : 4;
    return vec4((unit.comparison & outcome) != 0 ? 1.0 : row(ROW_LEVELS).w);
}

vec4 texel_at(Lookups lookups, int image, ivec4 size, ivec4 at) {
    int width = image == DETAIL_IMAGE ? 0 : unit.border;
    ivec4 border = width * ivec4(lessThan(ivec4(0, 1, 2, 3), ivec4(unit.axes)));
    ivec4 stored = size + 2 * border, inside = clamp(at + border, ivec4(0), stored - 1);
    // The wrap modes are constants in a fragment shader, so that most need no test here.
    bool reaches_border = any(equal(unit.wraps, ivec4(WRAP_CLAMP))) ||
                          any(equal(unit.wraps, ivec4(WRAP_BORDER)));
    bool is_outside = reaches_border && inside != at + border;
    if (unit.is_clipmap != 0 && image != DETAIL_IMAGE && image < int(row(ROW_LEVELS).z)) {
        ivec2 offset = ivec2(row(ROW_CLIP_PLACE).zw) >> image;
        inside.xy = (at.xy - clip_corner(image) + offset) & (ivec2(row(ROW_CLIP_SIZE).xy) - 1);
    }
    // The volumes of a 4D texture lie one behind the other.
    ivec3 place = ivec3(inside.xy, inside.z + inside.w * stored.z);
    vec4 texel = stored_texel(image, lookups.face, place);
    if (is_outside) texel = row(ROW_BORDER_COLOR);
    return unit.comparison == NO_COMPARISON ? texel : compared(texel, lookups.depth);
}

// From stored channels to what texturing sees: luminance, a depth mode, or a selected group.
vec4 swizzled(vec4 stored) {
    vec4 color;
    for (int i = 0; i < 4; i++)
        color[i] = unit.swizzle[i] < SWIZZLE_ZERO ? stored[unit.swizzle[i] & 3]
                                                  : float(unit.swizzle[i] - SWIZZLE_ZERO);
    return color;
}

// A detail texture always repeats, at its own scale.
vec4 detail_point(Lookups lookups) { return vec4(lookups.point.xy * row(ROW_DETAIL).zw, 0.0, 0.0); }

vec4 filtered(Lookups lookups, Lookup lookup) {
    bool is_detail = lookup.image == DETAIL_IMAGE;
    vec4 point = is_detail ? detail_point(lookups) : lookups.point, most = row(ROW_MAX_CLAMP);
    ivec4 wraps = is_detail ? ivec4(WRAP_REPEAT, WRAP_REPEAT, unit.wraps.zw) : unit.wraps;
    ivec4 size = image_size(lookup.image);
    Taps x = taps_along(point.x, size.x, wraps.x, most.x, lookup.taps);
    Taps y = taps_along(point.y, size.y, wraps.y, most.y, unit.axes > 1 ? lookup.taps : 1);
    Taps z = taps_along(point.z, size.z, wraps.z, most.z, unit.axes > 2 ? lookup.taps : 1);
    Taps w = taps_along(point.w, size.w, wraps.w, most.w, unit.axes > 3 ? lookup.taps : 1);

    // These bounds are constants in a fragment shader, so that its loop is unrolled.
    int shift = max(unit.min_taps, unit.mag_taps) >> 1, last = (1 << shift) - 1;
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < 1 << shift * unit.axes; tap++) {
        ivec4 i = ivec4(tap, tap >> shift, tap >> 2 * shift, tap >> 3 * shift) & last;
        float weight = x.weights[i.x] * y.weights[i.y] * z.weights[i.z] * w.weights[i.w];
        ivec4 at = ivec4(x.texels[i.x], y.texels[i.y], z.texels[i.z], w.texels[i.w]);
        vec4 texel = texel_at(lookups, lookup.image, size, at);
        sum += weight == 0.0 ? vec4(0.0) : weight * texel;  // an unused texel may be infinite
    }
    return swizzled(sum);
}

vec4 blended(Lookups lookups, vec4 first, vec4 second) {
    if (lookups.weight == 0.0) return first;
    if (lookups.blend == BLEND_LEVELS) return mix(first, second, lookups.weight);
    vec4 change = lookups.blend == BLEND_SHARPEN      ? first - second
                  : lookups.blend == BLEND_DETAIL_ADD ? 2.0 * second - 1.0
                                                      : first * (2.0 * second - 1.0);
    vec4 enhanced = clamp(first + lookups.weight * change, 0.0, 1.0);
    return mix(first, enhanced, bits_as_weights(unit.enhanced_channels));
}
