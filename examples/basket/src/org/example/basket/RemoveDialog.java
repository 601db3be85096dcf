package org.example.basket;

import android.app.AlertDialog;
import android.app.Dialog;
import android.app.DialogFragment;
import android.content.DialogInterface;
import android.os.Bundle;

public final class RemoveDialog extends DialogFragment implements DialogInterface.OnClickListener {
    static RemoveDialog of(int position, String name) {
        Bundle arguments = new Bundle();
        arguments.putInt("position", position);
        arguments.putString("name", name);
        RemoveDialog dialog = new RemoveDialog();
        dialog.setArguments(arguments);
        return dialog;
    }

    @Override
    public Dialog onCreateDialog(Bundle saved) {
        return new AlertDialog.Builder(getActivity())
                .setTitle(R.string.remove_title)
                .setMessage(getString(R.string.remove_message, getArguments().getString("name")))
                .setNegativeButton(android.R.string.cancel, null)
                .setPositiveButton(R.string.remove, this)
                .create();
    }

    @Override
    public void onClick(DialogInterface dialog, int button) {
        ((ListActivity) getActivity()).remove(getArguments().getInt("position"));
    }
}
