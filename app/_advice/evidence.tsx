"use client";
import { useState, type ReactNode } from "react";
import { SelectField } from "@/app/_ui/fields";
import { Table, TwoLines, type Column } from "@/app/_ui/table";
import type { Advice, SituationId } from "@/lib/advice/advice";
import { describeSize } from "@/lib/advice/wording";
import { formatScale } from "@/lib/report/wording";
import { formatBytes } from "@/lib/units/format";
import styles from "./advice.module.css";
import { Curves } from "./curves";
import { outcomeColumns } from "./outcome-columns";
import { tightestSituation } from "./tightest-situation";

export function Section({ title, children }: { title: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className={styles.section}>
      <h3>{title}</h3>
      {children}
    </div>
  );
}

const described = <Row extends { name: string; description: string }>(header: string): Column<Row> => ({
  header,
  ownLine: true,
  cell: ({ name, description }) => (
    <TwoLines first={name} second={<span className={styles.prose}>{description}</span>} />
  ),
});

/** For a link that no size satisfies. */
export function TradeOff({ advice: { tradeOff, alternatives, objectives } }: { advice: Advice }): ReactNode {
  return (
    <>
      {tradeOff.length > 0 && (
        <Section title="The trade-off, at the worst of any situation">
          <Table
            label="Trade-off"
            rows={tradeOff}
            rowKey={({ name }) => name}
            columns={[
              {
                header: "Buffer",
                ownLine: true,
                cell: ({ name, size }) => <TwoLines first={name} second={describeSize(size)} />,
              },
              ...outcomeColumns<Advice["tradeOff"][number]>(objectives, ({ worst }) => worst),
            ]}
          />
        </Section>
      )}
      {alternatives.length > 0 && (
        <Section title="What else would help">
          <Table
            label="Alternatives"
            rows={alternatives}
            rowKey={({ id }) => id}
            columns={[
              described("Change"),
              ...outcomeColumns<Advice["alternatives"][number]>(objectives, ({ outcome }) => outcome),
            ]}
          />
        </Section>
      )}
    </>
  );
}

export function Situations({ advice }: { advice: Advice }): ReactNode {
  const { situations, size, objectives } = advice;
  const [shownId, show] = useState<SituationId>();
  const shown = situations.find(({ id }) => id === shownId) ?? tightestSituation(advice);
  if (!shown || !size) return null;
  return (
    <Section title={`Simulated with ${describeSize(size)}`}>
      <Table
        label="Simulated situations"
        rows={situations}
        rowKey={({ id }) => id}
        columns={[described("Situation"), ...outcomeColumns<typeof shown>(objectives, ({ atSize }) => atSize)]}
      />
      <div className="row spread">
        <SelectField
          label="Situation to plot"
          hideLabel
          value={shown.id}
          onChange={show}
          options={situations.map(({ id, name }) => ({ value: id, label: name }))}
        />
        {shown.scale > 1.05 && (
          <span className="muted small">
            Simulated on an equivalent link {formatScale(shown.scale)} times slower. A what-if runs it at full scale.
          </span>
        )}
      </div>
      <Curves advice={advice} situation={shown} />
    </Section>
  );
}

export function Unknowns({ advice: { unknowns } }: { advice: Advice }): ReactNode {
  if (unknowns.length === 0) return null;
  return (
    <Section title="What moves the answer for the saturated link, most first">
      <Table
        label="Unknowns"
        rows={unknowns}
        rowKey={({ id }) => id}
        highlight={(unknown) => unknown === unknowns[0]}
        columns={[
          { header: "Unknown", ownLine: true, cell: ({ name, range }) => <TwoLines first={name} second={range} /> },
          {
            header: "Size when saturated",
            cell: ({ lowBytes, highBytes }) => [...new Set([lowBytes, highBytes].map(formatBytes))].join(" to "),
          },
          {
            header: "How to measure it",
            ownLine: true,
            cell: ({ howToMeasure }) => <span className={`muted small ${styles.prose}`}>{howToMeasure}</span>,
          },
        ]}
      />
    </Section>
  );
}
