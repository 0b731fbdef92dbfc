// vs_2_0: the colour is a bone's translation, and the alpha comes from a table of literals.
float4x3 Bones[2];
static const float Alphas[3] = { 0.25, 0.75, 0.5 };

void main(inout float4 position : POSITION, int bone : BLENDINDICES, out float4 color : COLOR)
{
    color = float4(mul(position, Bones[bone]), Alphas[bone]);
}
