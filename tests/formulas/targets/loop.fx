// A loop that reads the target that it draws into, with its counter, after a clear.
#include "common.fxh"
texture sum : RENDERCOLORTARGET < string Format = "A16B16G16R16F"; >;
SAMPLER(sum_sampler, sum);
float4 start = { 0.1, 0.2, 0.3, 0.4 };
int turns = 3;
float turn;

float4 add(float2 uv : TEXCOORD0) : COLOR { return tex2D(sum_sampler, uv) * 0.5 + turn * 0.2 * uv.xyxy; }
float4 show(float2 uv : TEXCOORD0) : COLOR { return tex2D(sum_sampler, uv); }

technique main < string Script = "RenderColorTarget0=sum; ClearSetColor=start; Clear=Color;"
                                 "LoopByCount=turns; LoopGetIndex=turn; Pass=step; LoopEnd=;"
                                 "RenderColorTarget0=; Pass=last;"; > {
    pass step { PixelShader = compile ps_2_0 add(); }
    pass last { PixelShader = compile ps_2_0 show(); }
}
