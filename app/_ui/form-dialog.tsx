"use client";

import type { ReactNode } from "react";
import { Button } from "./button";
import { Dialog, DialogActions } from "./dialog";
import { Form } from "./fields";
import { Failure } from "./states";

interface FormDialogProps {
  title: string;
  description?: ReactNode;
  wide?: boolean;
  verb: string;
  /** From `useAction`. */
  action: { mutate: () => void; isPending: boolean; error: Error | null };
  onClose: () => void;
  children: ReactNode;
}

/** A dialog with one form, which keeps what was typed when the server refuses it. */
export function FormDialog({ verb, action, children, ...dialog }: FormDialogProps): ReactNode {
  return (
    <Dialog {...dialog}>
      <Form onSubmit={() => action.mutate()}>
        {children}
        <Failure error={action.error} />
        <DialogActions>
          <Button onClick={dialog.onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={action.isPending}>
            {verb}
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
