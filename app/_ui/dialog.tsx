"use client";
import * as Primitive from "@radix-ui/react-dialog";
import { X } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useAction } from "./api";
import { Button } from "./button";
import styles from "./dialog.module.css";
import { Failure } from "./states";

interface DialogProps {
  title: string;
  description?: ReactNode;
  wide?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** Open while it is mounted. A click outside does not close it, since that would lose what was typed. */
export function Dialog({ title, description, wide, onClose, children }: DialogProps): ReactNode {
  const [opener] = useState(() => (typeof document === "undefined" ? null : document.activeElement));
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className={styles.overlay}>
          <Primitive.Content
            className={`stack ${styles.dialog}`}
            data-wide={wide}
            {...(description ? {} : { "aria-describedby": undefined })}
            onInteractOutside={(event) => event.preventDefault()}
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
          >
            <div className={styles.heading}>
              <Primitive.Title>{title}</Primitive.Title>
              {description && <Primitive.Description className="muted">{description}</Primitive.Description>}
            </div>
            {children}
            <Button variant="quiet" small icon={X} aria-label="Close" className={styles.close} onClick={onClose} />
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

export function DialogActions({ children }: { children: ReactNode }): ReactNode {
  return <div className={`row ${styles.actions}`}>{children}</div>;
}

interface ConfirmProps {
  title: string;
  /** What will be lost. */
  children: ReactNode;
  verb: string;
  action: () => Promise<unknown>;
  onClose: () => void;
}

export function Confirm({ title, children, verb, action, onClose }: ConfirmProps): ReactNode {
  const change = useAction(action, onClose);
  return (
    <Dialog title={title} description={children} onClose={onClose}>
      <Failure error={change.error} />
      <DialogActions>
        <Button onClick={onClose}>Cancel</Button>
        <Button variant="danger" busy={change.isPending} onClick={() => change.mutate()}>
          {verb}
        </Button>
      </DialogActions>
    </Dialog>
  );
}
