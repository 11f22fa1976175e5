#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_samplerless_texture_functions : require
#ifdef INT64
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
#endif

// Generated from the tables in gltex_vk/_vulkan/kernels/constants.py.
#include "constants.glsl"
#include "numbers.glsl"
#include "fields.glsl"
