"use client";
import type { ReactElement, ReactNode } from "react";
import { ResponsiveContainer } from "recharts";
import styles from "./chart.module.css";

export const SERIES = [1, 2, 3, 4, 5, 6].map((number) => `var(--series-${number})`);
/** Stroke patterns to go with SERIES, so that lines differ by more than colour. */
export const DASHES = [undefined, "6 3", "2 3", "9 3 2 3", "12 4", "1 5"];

// Spread these into Recharts' parts: <XAxis {...AXIS} />, <Line {...LINE} />.
export const AXIS = { tickLine: false, axisLine: false, tick: { fill: "var(--muted)", fontSize: 11.5 } } as const;
export const GRID = { stroke: "var(--border)", vertical: false } as const;
export const LINE = { dot: false, strokeWidth: 1.75, isAnimationActive: false, connectNulls: false } as const;
export const MARK = { stroke: "var(--muted)", strokeDasharray: "4 3" } as const;
export const MARGIN = { top: 14, right: 12, bottom: 0, left: 0 } as const;
export const TOOLTIP = {
  isAnimationActive: false,
  cursor: { stroke: "var(--border-strong)" },
  contentStyle: {
    background: "var(--surface)",
    border: "1px solid var(--border)",
    borderRadius: 8,
    boxShadow: "var(--shadow-raised)",
    fontSize: 12,
    padding: "6px 10px",
  },
  labelStyle: { color: "var(--muted)" },
  itemStyle: { color: "var(--text)", padding: 0 },
} as const;

interface ChartFrameProps {
  title: ReactNode;
  /** What the chart shows, in a sentence, for those who cannot see it. */
  summary: string;
  legend?: { label: string; color: string; dash?: string; area?: boolean }[];
  /** The horizontal axis's name. */
  xLabel?: ReactNode;
  height?: number;
  /** Shown in place of the chart. */
  empty?: ReactNode;
  children: ReactElement;
}

export function ChartFrame({
  title,
  summary,
  legend = [],
  xLabel,
  height = 220,
  empty,
  children,
}: ChartFrameProps): ReactNode {
  return (
    <figure className={styles.chart}>
      <figcaption className="row spread">
        <strong>{title}</strong>
        <span className="visually-hidden">{summary}</span>
        <span className={styles.legend}>
          {!empty &&
            legend.map(({ label, color, dash, area }) => (
              <span key={label}>
                <svg width="20" height="10" aria-hidden>
                  <path
                    d="M0 5h20"
                    stroke={color}
                    strokeWidth={area ? 10 : 2}
                    strokeOpacity={area ? 0.25 : 1}
                    strokeDasharray={dash}
                  />
                </svg>
                {label}
              </span>
            ))}
        </span>
      </figcaption>
      {empty ? (
        <p className={styles.empty}>{empty}</p>
      ) : (
        <ResponsiveContainer height={height}>{children}</ResponsiveContainer>
      )}
      {xLabel && !empty && <p className={styles.xLabel}>{xLabel}</p>}
    </figure>
  );
}
