// Lighting, fog and a texture stage, all from states.
technique
{
    pass
    {
        Lighting = true;
        LightEnable[0] = true;
        LightType[0] = Directional;
        LightDirection[0] = { -0.4, -0.6, 0.6 };
        LightDiffuse[0] = { 1, 1, 1, 1 };
        MaterialDiffuse = { 0.9, 0.6, 0.3, 1 };
        DiffuseMaterialSource = Material;
        TextureFactor = 0xFF103050;
        ColorOp[0] = Add;
        ColorArg1[0] = Diffuse;
        ColorArg2[0] = TFactor;
        FogEnable = true;
        FogVertexMode = Linear;
        FogStart = 2.0;
        FogEnd = 5.0;
        FogColor = 0xFF808080;
    }
}
