"""What to do about each feature, error and unimplemented name, in a sentence."""

_COLOR_TABLE = "Put the table in a 1D texture, and look each channel up in it in a shader."
_CONVOLUTION = (
    "Sum the weighted texels in a fragment or compute shader, in two passes if separable."
)
_HISTOGRAM = "Count into a storage buffer with atomicAdd in a compute shader (GL 4.3, or Vulkan)."
_MINMAX = "Reduce with atomicMin and atomicMax on integers in a compute shader (GL 4.3, or Vulkan)."
_INTERLACE = (
    "Weave the fields in a buffer and upload the frame, or keep a texture for each field and "
    "choose by row in the shader."
)
_INTERLACED_READ = (
    "Read the whole frame and take every other row, or draw one field into a framebuffer of half "
    "the height and read that."
)
_TEXTURE_4D = (
    "Stack the volumes in one 3D texture, sample the two nearest, and mix them in the shader."
)
_PIXEL_TEXTURE = (
    "Draw the image as a textured quad, and use its colour as the coordinates of a second lookup "
    "in the fragment shader."
)
_TEXTURE_TABLE = (
    "Put the table in a 1D texture, and look each channel of the filtered texel up in it in the "
    "fragment shader."
)
_CMYK = "Convert to RGB at load or in a shader: R = (1 - C) * (1 - K), and likewise G and B."
_VIDEO_422 = (
    "Upload each pair of pixels as one RGBA texel and unpack it in a shader, or in Vulkan use a "
    "_422 format with a VkSamplerYcbcrConversion."
)
_SKIPS = "Advance the pointer in place of GL_UNPACK_SKIP_*, which Mesa misapplies together with {}."

# By the report's name for the feature.
REPLACEMENTS = {
    # Pixel formats
    "GL_ABGR_EXT": (
        "Use GL_RGBA: with GL_UNSIGNED_INT_8_8_8_8 it reads ABGR bytes on a little-endian machine, "
        "and a texture swizzle (GL 3.3) or a VkComponentMapping reverses any other type."
    ),
    "ABGR with packed fields of unequal size": (
        "Upload the same words as GL_RGBA, and reverse the channels with GL_TEXTURE_SWIZZLE_RGBA "
        "(GL 3.3) or a VkComponentMapping."
    ),
    "GL_CMYK_EXT": _CMYK,
    "GL_CMYKA_EXT": _CMYK,
    "GL_YCRCB_422_SGIX": _VIDEO_422,
    "GL_YCRCB_444_SGIX": (
        "Upload it as GL_RGB and apply the YCbCr matrix in a shader, or in Vulkan use a "
        "VkSamplerYcbcrConversion."
    ),
    "GL_422_EXT": _VIDEO_422,
    "GL_422_REV_EXT": _VIDEO_422,
    "GL_422_AVERAGE_EXT": _VIDEO_422,
    "GL_422_REV_AVERAGE_EXT": _VIDEO_422,
    "GL_FORMAT_SUBSAMPLE_24_24_OML": _VIDEO_422,
    "GL_FORMAT_SUBSAMPLE_244_244_OML": (
        "Upload luma with alpha, and the half-width chroma, as two textures, and combine them in "
        "a shader."
    ),
    "subsampling": _VIDEO_422,
    "GL_RGB2_EXT": "Ask for GL_RGB8, or in Vulkan VK_FORMAT_R8G8B8A8_UNORM.",
    "colour indices": (
        "Expand the indices to RGBA at load, or upload them as GL_R8UI and look the colours up in "
        "a shader."
    ),
    "big-endian words": (
        "Upload the words as GL_UNSIGNED_INT_8_8_8_8, which means the same on every machine."
    ),
    "swapped packed tokens": (
        "Rebuild with today's GL headers, in which GL_UNSIGNED_SHORT_5_6_5 is 0x8363."
    ),
    # Pixel storage
    "byte swapping": (
        "Core GL still has GL_UNPACK_SWAP_BYTES and GL_PACK_SWAP_BYTES; for Vulkan or OpenGL ES, "
        "swap the bytes as you load or save them."
    ),
    "skips with byte swapping": _SKIPS.format("byte swapping"),
    "skips with scale and bias": _SKIPS.format("scale and bias"),
    "skips in a bitmap": "Expand the wanted part of the bitmap to bytes, and upload it as GL_R8.",
    "interlace": _INTERLACE,
    "GL_INTERLACE_SGIX": _INTERLACE,
    "GL_INTERLACE_OML": _INTERLACE,
    "GL_INTERLACE_READ_OML": _INTERLACED_READ,
    "GL_INTERLACE_READ_INGR": _INTERLACED_READ,
    # The pixel path
    "scale and bias": "Upload the pixels unchanged, and compute colour * scale + bias in a shader.",
    "scale and bias from a pixel buffer": (
        "Upload from the buffer unchanged, and compute colour * scale + bias in a shader."
    ),
    "pixel maps": "Put the maps in a 1D texture, and look each channel up in it in a shader.",
    "stencil shift, offset or map": (
        "Change the indices yourself, and upload them to a stencil texture (GL 4.4) or copy them "
        "to a Vulkan image's stencil aspect."
    ),
    "colour table": _COLOR_TABLE,
    "GL_COLOR_TABLE": _COLOR_TABLE,
    "GL_POST_CONVOLUTION_COLOR_TABLE": _COLOR_TABLE,
    "GL_POST_COLOR_MATRIX_COLOR_TABLE": _COLOR_TABLE,
    "convolution": _CONVOLUTION,
    "GL_CONVOLUTION_1D": _CONVOLUTION,
    "GL_CONVOLUTION_2D": _CONVOLUTION,
    "GL_SEPARABLE_2D": _CONVOLUTION,
    "colour matrix": "Multiply the colour by a mat4 uniform in a shader, then scale and bias it.",
    "histogram or minmax": (
        "Gather the counts or the extremes in a storage buffer, with atomics in a compute shader "
        "(GL 4.3, or Vulkan)."
    ),
    "GL_HISTOGRAM": _HISTOGRAM,
    "GL_MINMAX": _MINMAX,
    # Kinds of texture
    "paletted texture": (
        "Expand to GL_RGBA8 at load, or keep the indices in a GL_R8UI texture and the palette in "
        "another, and in the shader look up first and filter afterwards."
    ),
    "GL_SHARED_TEXTURE_PALETTE_EXT": (
        "Keep the palette in one small texture or uniform buffer, which every draw's shader reads."
    ),
    "texture border": (
        "Load the border as ordinary texels and inset the coordinates by one texel, or use "
        "GL_CLAMP_TO_EDGE or GL_CLAMP_TO_BORDER if tiles need not join."
    ),
    "4D texture": _TEXTURE_4D,
    "GL_TEXTURE_4D_SGIS": _TEXTURE_4D,
    "texture select": (
        "Use GL_RG8 or GL_RGBA8, and choose the group with GL_TEXTURE_SWIZZLE_RGBA (GL 3.3) or a "
        "VkComponentMapping."
    ),
    "clipmap": (
        "Keep each level's window in a layer of an array texture and wrap the coordinates in the "
        "shader, or use ARB_sparse_texture or Vulkan's sparse images."
    ),
    # Sampling and drawing
    "detail texture": (
        "Bind the detail as a second, repeating texture, and blend it in by a weight that follows "
        "textureQueryLod (GL 4.0) in the fragment shader."
    ),
    "sharpen texture": (
        "Sample levels 0 and 1 with textureLod, and extrapolate in the fragment shader: "
        "(1 + w) * level0 - w * level1."
    ),
    "filter4": (
        "Weight 4x4 texelFetch results in the fragment shader, or for Catmull-Rom use "
        "VK_EXT_filter_cubic where the device has it."
    ),
    "texture coordinate clamp": "Limit the coordinates with min() in the shader before sampling.",
    "LOD bias by axis": (
        "Use GL_TEXTURE_LOD_BIAS or Vulkan's mipLodBias if the biases are equal, and otherwise "
        "scale each axis of the derivatives for textureGrad."
    ),
    "SGI shadow": (
        "Set GL_TEXTURE_COMPARE_MODE to GL_COMPARE_REF_TO_TEXTURE, or Vulkan's compareEnable, read "
        "through a sampler2DShadow, and check which way round the comparison goes."
    ),
    "shadow ambient": "Compute mix(ambient, 1.0, lit) from the shadow lookup in the shader.",
    "SGI's GL_ADD": (
        "Compute fragment + constant * texel + bias in the fragment shader, as today's GL_ADD has "
        "neither the constant nor the bias."
    ),
    "texture scale and bias": "Compute texel * scale + bias after sampling, in the shader.",
    "texture colour table": _TEXTURE_TABLE,
    "GL_TEXTURE_COLOR_TABLE_SGI": _TEXTURE_TABLE,
    "pixel texture": _PIXEL_TEXTURE,
    "GL_PIXEL_TEXTURE_SGIS": _PIXEL_TEXTURE,
    "GL_PIXEL_TEX_GEN_SGIX": _PIXEL_TEXTURE,
    "GL_EXT_polygon_offset": (
        "Call glPolygonOffset or vkCmdSetDepthBias, with the bias multiplied by about 2 to the "
        "power of the depth buffer's bits."
    ),
    "GL_EXT_blend_logic_op": (
        "Enable GL_COLOR_LOGIC_OP in place of blending, or set logicOpEnable in a Vulkan pipeline."
    ),
}

_HINT = "Remove it: it only tunes one machine's speed or precision."
_FENCES = "Transfer through a pixel buffer, and wait with glFenceSync (GL 3.2) or a VkFence."
_QUERIES = "Use timer, occlusion or pipeline statistics queries, or a VkQueryPool."
_IN_CORE = "Use the same name without its suffix, in a context of GL {} or later."
_SLIM = "Decompress the images on the CPU, as no driver of today reads SLIM."

# By the extension that a name comes from. Where the registry gives none, by a part of the name.
UNIMPLEMENTED = {
    "GL_SGIS_fog_function": "Evaluate the fog curve from the eye distance in the fragment shader.",
    "GL_SGIS_generate_mipmap": "Call glGenerateMipmap (GL 3.0), or vkCmdBlitImage for each level.",
    "GL_SGIS_multisample": (
        "Use GL_MULTISAMPLE and glSampleCoverage (GL 1.3) or Vulkan's multisample state, and leave "
        "the sample pattern to the driver."
    ),
    "GL_SGIS_point_line_texgen": "Compute the distance to the point or line in the vertex shader.",
    "GL_SGIS_point_parameters": (
        "Use glPointParameterf (GL 1.4), or write gl_PointSize in the vertex shader."
    ),
    "GL_SGIS_texture_border_clamp": _IN_CORE.format("1.3"),
    "GL_SGIS_texture_edge_clamp": _IN_CORE.format("1.2"),
    "GL_SGIS_texture_lod": _IN_CORE.format("1.2"),
    "GL_SGIX_async": _FENCES,
    "GL_SGIX_async_histogram": _HISTOGRAM,
    "GL_SGIX_async_pixel": _FENCES,
    "GL_SGIX_blend_alpha_minmax": (
        "Write alpha to gl_FragDepth, and let the depth test choose the colour that is kept."
    ),
    "GL_SGIX_calligraphic_fragment": (
        "Draw the lights as ordinary points, and measure their visibility with occlusion queries."
    ),
    "GL_SGIX_convolution_accuracy": _HINT,
    "GL_SGIX_flush_raster": "Remove it, and time drawing with GL_TIME_ELAPSED queries (GL 3.3).",
    "GL_SGIX_fog_offset": "Subtract the offset from the fog distance in the shader.",
    "GL_SGIX_fragment_lighting": "Compute the lighting in the fragment shader.",
    "GL_SGIX_framezoom": (
        "Draw into a smaller framebuffer, and enlarge it with glBlitFramebuffer or vkCmdBlitImage."
    ),
    "GL_SGIX_igloo_interface": "Rewrite the IRIS GL code behind this private call of SGI's.",
    "GL_SGIX_instruments": _QUERIES,
    "GL_SGIX_ir_instrument1": _QUERIES,
    "GL_SGIX_list_priority": "Remove it, and keep the geometry in vertex buffers.",
    "GL_SGIX_pixel_tiles": "Upload each tile with a glTexSubImage2D or a VkBufferImageCopy.",
    "GL_SGIX_polynomial_ffd": "Evaluate the deformation in the vertex shader.",
    "GL_SGIX_reference_plane": (
        "Write gl_FragDepth from the plane's equation, or part the layers with glPolygonOffset."
    ),
    "GL_SGIX_scalebias_hint": _HINT,
    "GL_SGIX_sprite": "Turn the geometry towards the eye in the vertex shader.",
    "GL_SGIX_tag_sample_buffer": "Call glClear(GL_DEPTH_BUFFER_BIT).",
    "GL_SGIX_texture_multi_buffer": _HINT,
    "GL_SGIX_vertex_preclip": _HINT,
    "GL_SGIX_ycrcba": "Upload it as GL_RGB or GL_RGBA, and apply the YCbCr matrix in a shader.",
    "_INSTRUMENT": _QUERIES,
    "_HINT_": _HINT,
    "_SLIM": _SLIM,
    "_COMPRESSED_SIZE": _SLIM,
    "_PIXEL_TEX_GEN": _PIXEL_TEXTURE,
}

# By words in the error's reason. The first that matches counts, and the reason ends with its code.
REMEDIES = {
    " systems ": "Keep to that machine's rule, or run without --profile if it no longer matters.",
    "profile ": "Use what the profile has, or run with another --profile.",
    "power of two": "Pad or scale the data to a size that the rule allows.",
    "is mapped": "Unmap the buffer before a call reads or writes it.",
    "GL_INVALID_ENUM": (
        "Pass a token that this call takes, and check that the program's headers give it the "
        "registry's value; until then the call does nothing."
    ),
    "GL_INVALID_VALUE": (
        "Bring the number within the rule, and if it looks wild check the call's prototype and "
        "the byte order of the file that it came from; until then the call does nothing."
    ),
    "GL_INVALID_OPERATION": (
        "Set up the state that the reason names first, or pass arguments that suit it; until then "
        "the call does nothing."
    ),
    "GL_TABLE_TOO_LARGE": "Use a narrower table, and try its size on the proxy target first.",
    "GL_OUT_OF_MEMORY": "Use a smaller image, split it into tiles, or delete unused textures.",
}
_OTHER_REMEDY = "Change the call so that it keeps the rule that the reason names."


def for_error(code: str, reason: str) -> str:
    text = f"{reason} {code}"
    return next((remedy for words, remedy in REMEDIES.items() if words in text), _OTHER_REMEDY)


def for_unimplemented(name: str, extensions: tuple[str, ...]) -> str:
    keys = [*extensions, *(part for part in UNIMPLEMENTED if part in name)]
    return next(UNIMPLEMENTED[key] for key in keys if key in UNIMPLEMENTED)
