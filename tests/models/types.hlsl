// ps_3_0: each column of the picture shows parameters of one kind.
struct Light { float3 position; float power; };
struct Pair { float2 a; float b; };

float4 Tint = { 0.25, 0.5, 0.75, 1 };
float Gain = 0.5;
float3x3 Mix = { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9 };
row_major float2x3 Rows = { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6 };
float Weights[3] = { 0.1, 0.2, 0.3 };
Light Lamp = { 0.1, 0.2, 0.3, 0.9 };
Pair Pairs[2] = { 0.1, 0.2, 0.3, 0.7, 0.8, 0.6 };
int Turns = 2;
bool On = true;

float4 main(float2 pixel : VPOS) : COLOR
{
    float4 flow = 0;
    [loop] for (int i = 0; i < Turns; i++)
        flow.x += 0.1;
    [branch] if (On)
        flow.y = Turns * 0.2;
    return pixel.x < 1 ? Tint
        : pixel.x < 2 ? float4(Mix[1], Gain)
        : pixel.x < 3 ? float4(Rows[1], Weights[2])
        : pixel.x < 4 ? float4(Lamp.position, Lamp.power)
        : pixel.x < 5 ? float4(Pairs[1].a, Pairs[1].b, 0)
        : flow;
}
