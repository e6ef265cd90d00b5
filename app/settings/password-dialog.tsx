import { useState, type ReactNode } from "react";
import { api, goToSignIn, useAction } from "@/app/_ui/api";
import { TextField } from "@/app/_ui/fields";
import { FormDialog } from "@/app/_ui/form-dialog";

export const NEW_PASSWORD = {
  type: "password",
  autoComplete: "new-password",
  minLength: 12,
  hint: "At least 12 characters.",
};

export function PasswordDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [currentPassword, setCurrentPassword] = useState("");
  const [password, setPassword] = useState("");
  const save = useAction(
    () => api("/session/password", { method: "PUT", body: { currentPassword, password } }),
    goToSignIn,
  );
  return (
    <FormDialog
      title="Change password"
      description="This signs you out everywhere."
      verb="Change"
      action={save}
      onClose={onClose}
    >
      <TextField
        label="Current password"
        type="password"
        autoComplete="current-password"
        required
        value={currentPassword}
        onChange={setCurrentPassword}
      />
      <TextField label="New password" {...NEW_PASSWORD} required value={password} onChange={setPassword} />
    </FormDialog>
  );
}
