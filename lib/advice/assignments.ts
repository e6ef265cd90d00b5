import * as z from "zod";
import { DEFAULT_PRESET, objectivesSchema, PRESET_IDS, PRESETS } from "./objectives";

/** Most specific first: the order in which a link looks for its objectives. */
export const SCOPES = ["link", "device", "tag", "site", "fleet"] as const;
export type Scope = (typeof SCOPES)[number];

export const assignmentSchema = z.object({
  scope: z.enum(SCOPES),
  target: z.string().describe("A link's or device's id, a tag, a site, or empty for the fleet."),
  preset: z.enum(PRESET_IDS).nullable().describe("Null for the operator's own objectives."),
  objectives: objectivesSchema,
});

/** The objectives of a link or a group of links. */
export type Assignment = z.infer<typeof assignmentSchema>;

export interface LinkGroups {
  linkId: number;
  deviceId: number;
  /** The link's own, then its device's. The first that has objectives counts. */
  tags: string[];
  site: string | null;
}

export const BUILT_IN: Assignment = {
  scope: "fleet",
  target: "",
  preset: DEFAULT_PRESET,
  objectives: PRESETS[DEFAULT_PRESET].objectives,
};

/** Returns a function that finds the assignment that holds for a link. */
export function assignmentFinder(assignments: readonly Assignment[]): (link: LinkGroups) => Assignment {
  const byKey = new Map(assignments.map((assignment) => [`${assignment.scope} ${assignment.target}`, assignment]));
  return ({ linkId, deviceId, tags, site }) => {
    const keys = [
      `link ${linkId}`,
      `device ${deviceId}`,
      ...tags.map((tag) => `tag ${tag}`),
      `site ${site ?? ""}`,
      "fleet ",
    ];
    return keys.map((key) => byKey.get(key)).find(Boolean) ?? BUILT_IN;
  };
}
