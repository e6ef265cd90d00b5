import type { LinkProfile } from "@/lib/estimate/profile";
import type { BufferSize } from "@/lib/units/buffer";
import { adviseByRules } from "./by-rules";
import { DEFAULT_OBJECTIVES } from "./objectives";

/** The size that the rules give for the default objectives, with no simulation. Null if the profile cannot tell. */
export const recommendation = (profile: LinkProfile): BufferSize | null =>
  adviseByRules({ profile, objectives: DEFAULT_OBJECTIVES, seed: 1 }, 0).size;
