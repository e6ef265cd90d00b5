import type { ReactNode } from "react";
import { Badge, type Tone } from "@/app/_ui/badge";
import { Stat, Stats } from "@/app/_ui/stat";
import { Term } from "@/app/_ui/term";
import type { Advice, Level, ModelCheck } from "@/lib/advice/advice";
import { sizeNames } from "@/lib/report/wording";
import { formatBytes, formatCount, formatPercent, formatTime } from "@/lib/units/format";
import styles from "./advice.module.css";
import { Section } from "./evidence";

const CONFIDENCE_TONES: Record<Level, Tone> = { high: "good", medium: "info", low: "warning" };
const RISK_TONES: Record<Level, Tone> = { low: "good", medium: "info", high: "warning" };
const CHECK_LOOKS: Record<ModelCheck["result"], [Tone, string]> = {
  agrees: ["good", "Matches the link"],
  disagrees: ["danger", "Does not match the link"],
  unchecked: ["neutral", "Not checked"],
};

export function Sentences({ sentences }: { sentences: string[] }): ReactNode {
  if (sentences.length === 0) return null;
  return (
    <ul className={styles.list}>
      {sentences.map((sentence) => (
        <li key={sentence}>{sentence}</li>
      ))}
    </ul>
  );
}

export function SimulatedBadge({ simulated }: { simulated: boolean }): ReactNode {
  return simulated ? <Badge tone="good">Simulated</Badge> : <Badge tone="neutral">Not simulated yet</Badge>;
}

export const Headline = ({ children }: { children: ReactNode }): ReactNode => (
  <p className={styles.headline}>{children}</p>
);

/** The size, and what changing to it gains and costs. */
export function Figures({ advice, members = 1 }: { advice: Advice; members?: number }): ReactNode {
  const { size, effect, setBy, verdict } = advice;
  if (!size) return null;
  const change = verdict === "reduce" || verdict === "increase" ? effect : null;
  const loss = change?.saturatedLossRate;
  return (
    <Stats>
      <Stat
        label={sizeNames(advice).label}
        value={formatBytes(size.bytes)}
        detail={`${formatCount(size.packets)} full-sized packets, set by ${setBy}`}
      />
      <Stat label={<Term of="queueingDelay">Delay when full</Term>} value={formatTime(size.ms)} />
      {change && (
        <>
          <Stat
            label={verdict === "reduce" ? "Delay saved" : "Delay added"}
            value={formatTime(Math.abs(change.delaySavedMs))}
            detail="with a full queue"
          />
          <Stat
            label={verdict === "reduce" ? "Memory saved" : "Memory added"}
            value={formatBytes(Math.abs(change.memorySavedBytes))}
            detail={members > 1 && `over all ${members} members`}
          />
        </>
      )}
      {loss && (
        <Stat
          label={<Term of="loss">Predicted loss, saturated</Term>}
          value={formatPercent(loss.after)}
          detail={`${formatPercent(loss.before)} with today's buffer`}
        />
      )}
    </Stats>
  );
}

/** How far the advice can be trusted. */
export function Trust({ advice: { confidence, risk, modelCheck, verdict } }: { advice: Advice }): ReactNode {
  const [checkTone, checkLabel] = CHECK_LOOKS[modelCheck.result];
  const titled = (title: string, tone: Tone, label: string): ReactNode => (
    <span className="row tight">
      {title} <Badge tone={tone}>{label}</Badge>
    </span>
  );
  const capitalised = (level: Level): string => level[0].toUpperCase() + level.slice(1);
  return (
    <div className="columns" style={{ "--column": "260px" } as object}>
      <Section title={titled("Confidence", CONFIDENCE_TONES[confidence.level], capitalised(confidence.level))}>
        <Sentences sentences={confidence.reasons} />
      </Section>
      <Section title={titled("Model", checkTone, checkLabel)}>
        <p>{modelCheck.explanation}</p>
      </Section>
      {(verdict === "reduce" || verdict === "increase") && (
        <Section title={titled("Risk", RISK_TONES[risk.level], capitalised(risk.level))}>
          <Sentences sentences={risk.reasons} />
        </Section>
      )}
    </div>
  );
}
