import { useState, type ReactNode } from "react";
import { api, useAction, useApi } from "@/app/_ui/api";
import { Badge } from "@/app/_ui/badge";
import { Button } from "@/app/_ui/button";
import { Card } from "@/app/_ui/card";
import { Checkbox } from "@/app/_ui/fields";
import { FormDialog } from "@/app/_ui/form-dialog";
import { QuantityField, readQuantity } from "@/app/_ui/quantity-field";
import { useSession } from "@/app/_ui/session";
import { Loaded } from "@/app/_ui/states";
import { Table, TwoLines, type Column } from "@/app/_ui/table";
import { ALERT_KINDS, KINDS, type AlertKind, type Rule } from "@/lib/alerts/alert";
import { formatPercent, formatTime } from "@/lib/units/format";

type Row = Rule & { kind: AlertKind };

function RuleDialog({ rule, onClose }: { rule: Row; onClose: () => void }): ReactNode {
  const [enabled, setEnabled] = useState(rule.enabled);
  const [holdDown, setHoldDown] = useState(formatTime(rule.holdDownMs));
  const [clearAfter, setClearAfter] = useState(formatTime(rule.clearAfterMs));
  const [loss, setLoss] = useState(rule.minLossRate ? formatPercent(rule.minLossRate) : "");
  const save = useAction(() => {
    const times = {
      holdDownMs: readQuantity("time", holdDown).value,
      clearAfterMs: readQuantity("time", clearAfter).value,
    };
    return api(`/alert-rules/${rule.kind}`, {
      method: "PUT",
      body: { enabled, ...times, minLossRate: readQuantity("share", loss).value },
    });
  }, onClose);
  return (
    <FormDialog
      title={KINDS[rule.kind].name}
      description={KINDS[rule.kind].meaning}
      verb="Save"
      action={save}
      onClose={onClose}
    >
      <Checkbox label="Raise this alert" checked={enabled} onChange={setEnabled} />
      {rule.minLossRate && (
        <QuantityField kind="share" label="Loss of at least" required value={loss} onChange={setLoss} />
      )}
      <QuantityField
        kind="time"
        label="Hold-down"
        hint="How long it must last before it fires."
        required
        value={holdDown}
        onChange={setHoldDown}
      />
      <QuantityField
        kind="time"
        label="Clear after"
        hint="How long it must be gone."
        required
        value={clearAfter}
        onChange={setClearAfter}
      />
    </FormDialog>
  );
}

export function Rules(): ReactNode {
  const query = useApi<{ rules: Record<AlertKind, Rule> }>("/alert-rules");
  const [editing, setEditing] = useState<Row>();
  const mayEdit = useSession().can("operator");
  const columns: Column<Row>[] = [
    {
      header: "Alert",
      cell: ({ kind, minLossRate }) => (
        <TwoLines
          first={KINDS[kind].name}
          second={`${KINDS[kind].meaning}${minLossRate ? ` At least ${formatPercent(minLossRate)}.` : ""}`}
        />
      ),
    },
    { header: "Hold-down", numeric: true, cell: ({ holdDownMs }) => (holdDownMs ? formatTime(holdDownMs) : "none") },
    {
      header: "Clears after",
      numeric: true,
      secondary: true,
      cell: ({ clearAfterMs }) => (clearAfterMs ? formatTime(clearAfterMs) : "at once"),
    },
    {
      header: "State",
      cell: (rule) => (
        <div className="row tight">
          <Badge tone={rule.enabled ? "good" : "neutral"}>{rule.enabled ? "On" : "Off"}</Badge>
          {mayEdit && (
            <Button small aria-label={`Edit ${KINDS[rule.kind].name}`} onClick={() => setEditing(rule)}>
              Edit
            </Button>
          )}
        </div>
      ),
    },
  ];
  return (
    <Card flush>
      <Loaded query={query}>
        {({ rules }) => (
          <Table
            label="Rules"
            columns={columns}
            rows={ALERT_KINDS.map((kind) => ({ kind, ...rules[kind] }))}
            rowKey={({ kind }) => kind}
          />
        )}
      </Loaded>
      {editing && <RuleDialog rule={editing} onClose={() => setEditing(undefined)} />}
    </Card>
  );
}
