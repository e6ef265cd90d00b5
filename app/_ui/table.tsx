"use client";
import { ArrowDown, ArrowUp, ChevronLeft, ChevronRight, ChevronsUpDown } from "lucide-react";
import type { Key, ReactNode } from "react";
import { formatCount } from "@/lib/units/format";
import { Button } from "./button";
import styles from "./table.module.css";

export interface Column<Row> {
  header: ReactNode;
  /** Null is shown as a dash. */
  cell: (row: Row) => ReactNode;
  numeric?: boolean;
  /** Left out at phone width. */
  secondary?: boolean;
  /** Left out below a laptop's width. */
  wideOnly?: boolean;
  /** At phone width it takes a line of its own, with no header, and the other columns share one. */
  ownLine?: boolean;
  /** The order that a first click asks for: `name`, or `-load` for descending. */
  sort?: string;
}

interface Sorting {
  sort?: string;
  onSort?: (sort: string) => void;
}

interface TableProps<Row> extends Sorting {
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  rowKey: (row: Row, index: number) => Key;
  highlight?: (row: Row) => boolean;
  empty?: ReactNode;
}

const layoutOf = <Row,>({ numeric, secondary, wideOnly, ownLine }: Column<Row>) => ({
  "data-numeric": numeric,
  "data-secondary": secondary,
  "data-wide-only": wideOnly,
  "data-own-line": ownLine,
});

const reversed = (sort: string): string => (sort.startsWith("-") ? sort.slice(1) : `-${sort}`);

function Header<Row>({ column, sort = "", onSort }: Sorting & { column: Column<Row> }): ReactNode {
  const { header, sort: first } = column;
  const active = first !== undefined && [first, reversed(first)].includes(sort);
  const direction = sort.startsWith("-") ? "descending" : "ascending";
  const Icon = active ? { ascending: ArrowUp, descending: ArrowDown }[direction] : ChevronsUpDown;
  const button = first && onSort && (
    <button
      type="button"
      className={styles.sort}
      aria-label={`Sort by ${typeof header === "string" ? header : first.replace("-", "")}`}
      onClick={() => onSort(active ? reversed(sort) : first)}
    >
      {typeof header === "string" && header}
      <Icon size={13} />
    </button>
  );
  return (
    <th scope="col" {...layoutOf(column)} aria-sort={active ? direction : undefined}>
      {(!button || typeof header !== "string") && header}
      {button}
    </th>
  );
}

export function Table<Row>({ label, columns, rows, rowKey, highlight, empty, ...sorting }: TableProps<Row>): ReactNode {
  if (rows.length === 0 && empty) return empty;
  return (
    <div className={styles.scroller} role="group" aria-label={label} tabIndex={0}>
      <table className={styles.table} aria-label={label} data-stacked={columns.some(({ ownLine }) => ownLine)}>
        <thead>
          <tr>
            {columns.map((column, index) => (
              <Header key={index} column={column} {...sorting} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, rowIndex) => (
            <tr key={rowKey(row, rowIndex)} data-highlight={highlight?.(row)}>
              {columns.map((column, index) => (
                <td key={index} {...layoutOf(column)}>
                  {column.cell(row) ?? <span className="muted">–</span>}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

interface PagerProps {
  page: { offset: number; limit: number; total: number };
  onChange: (offset: number) => void;
}

export function Pager({ page: { offset, limit, total }, onChange }: PagerProps): ReactNode {
  if (total <= limit && offset === 0) return null;
  return (
    <div className={`row spread ${styles.pager}`}>
      <span className="muted small" role="status">
        {formatCount(Math.min(offset + 1, total))}–{formatCount(Math.min(offset + limit, total))} of{" "}
        {formatCount(total)}
      </span>
      <div className="row">
        <Button
          small
          icon={ChevronLeft}
          disabled={offset === 0}
          onClick={() => onChange(Math.max(0, Math.min(offset, total) - limit))}
        >
          Previous
        </Button>
        <Button small disabled={offset + limit >= total} onClick={() => onChange(offset + limit)}>
          Next <ChevronRight size={15} />
        </Button>
      </div>
    </div>
  );
}

/** A cell with a smaller line underneath. */
export function TwoLines({ first, second }: { first: ReactNode; second: ReactNode }): ReactNode {
  return (
    <>
      <div>{first}</div>
      {second && <div className={styles.second}>{second}</div>}
    </>
  );
}
