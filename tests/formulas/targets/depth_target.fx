// A depth target is cleared to its own value, and is not the picture's.
#include "common.fxh"
texture scene : RENDERCOLORTARGET;
texture depths : RENDERDEPTHSTENCILTARGET;
SAMPLER(scene_sampler, scene);
float4 blue = { 0, 0, 1, 1 };
float middle = 0.5;

void slope(float2 uv : TEXCOORD0, out float4 color : COLOR, out float depth : DEPTH) { color = float4(uv, 0, 1); depth = uv.x; }
void show(float2 uv : TEXCOORD0, out float4 color : COLOR, out float depth : DEPTH) { color = tex2D(scene_sampler, uv); depth = 0.9; }

technique main {
    pass fill < string Script = "RenderColorTarget0=scene; RenderDepthStencilTarget=depths; ClearSetColor=blue;"
                                "ClearSetDepth=middle; Clear=Color; Clear=Depth; Draw=Buffer;"; > {
        ZEnable = true; PixelShader = compile ps_2_0 slope();
    }
    pass last { PixelShader = compile ps_2_0 show(); }
}
