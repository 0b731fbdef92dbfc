// Each mip level has a colour of its own, so a wrong slope shows.
texture tinted_map <string ResourceName = "../conformance/textures/mip_tints.dds";>;
sampler tinted = sampler_state { Texture = <tinted_map>; MinFilter = Linear; MagFilter = Linear; MipFilter = Point; };

// Parts the pixels of nearly every 2x2 block.
bool checker(float2 uv) { return frac(dot(floor(uv * 64), float2(0.25, 0.5))) > 0.3; }
