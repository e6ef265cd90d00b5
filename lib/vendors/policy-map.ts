import { sharedPolicy } from "./limits";
import { interfaceWord, ownPolicyName, word } from "./names";
import type { QueueChange } from "./vendor";

/** Cisco's modular QoS lines for one `queue-limit`, in the attached policy or else in a new one. */
export function policyMapLines(change: QueueChange, limit: string, attach: boolean): string[] {
  const policy = word(change.policy ?? ownPolicyName(change.interfaceName), "policy");
  const lines = [
    `policy-map ${policy}`,
    ` class ${word(change.queue ?? "class-default", "queue")}`,
    `  queue-limit ${limit}`,
  ];
  if (change.policy || !attach) return lines;
  return [...lines, `interface ${interfaceWord(change.interfaceName)}`, ` service-policy output ${policy}`];
}

export const policyNote = ({ policy }: QueueChange): string =>
  policy
    ? sharedPolicy(policy)
    : "This attaches a new policy, which the rollback leaves attached with the old limit. If the interface has an output " +
      "policy already, give its name instead.";
