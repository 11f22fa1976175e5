#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_samplerless_texture_functions : require

// Generated from the tables in gltex_vk/_vulkan/constants.py.
#include "constants.glsl"
#include "numbers.glsl"
#include "fields.glsl"
