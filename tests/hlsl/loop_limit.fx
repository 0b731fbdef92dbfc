// A loop that cannot be counted ends after 255 turns, and a counted one does not.
void vs(inout float4 p : POSITION, inout float2 uv : TEXCOORD0) {}
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float turns = 0, counted = 0;
    [loop] while (turns < uv.x * 400) turns++;
    for (int i = 0; i < 300; i++) counted += uv.y;
    return float4(turns / 400, counted / 400, 0.5, 1);
}
technique main { pass { VertexShader = compile vs_3_0 vs(); PixelShader = compile ps_3_0 ps(); } }
