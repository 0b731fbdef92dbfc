// A post-process: the picture that the scene gives for the target stands for the host's scene.
#include "common.fxh"
texture scene : RENDERCOLORTARGET;
SAMPLER(scene_sampler, scene);

float4 invert(float2 uv : TEXCOORD0) : COLOR { return float4(1 - tex2D(scene_sampler, uv).rgb, 1); }

technique main < string Script = "RenderColorTarget0=scene; ScriptExternal=Color; RenderColorTarget0=; Pass=only;"; > {
    pass only < string Script = "Draw=Buffer;"; > { VertexShader = compile vs_2_0 screen(); PixelShader = compile ps_2_0 invert(); }
}
