"""Reads the folder for daily backups, and the backup to restore at set-up."""

import tempfile
from pathlib import Path

from django import forms

from labtests.forms.base import Form

from .settings import TokenField


class BackupFolderForm(Form):
    backup_folder = forms.CharField(
        label="Folder for backups",
        max_length=500,
        required=False,
        help_text="Choose a folder on another disk, so that the backups survive if this disk "
        "fails. Type its path on the computer that runs SoilWeb, or leave this blank to use "
        "SoilWeb's data folder.",
    )

    def clean_backup_folder(self) -> str:
        text: str = self.cleaned_data["backup_folder"].strip('"')
        if not text:
            return ""
        if not Path(text).is_absolute():
            raise forms.ValidationError(
                r"Give the folder's full path, such as D:\Backups or /mnt/backups."
            )
        try:
            tempfile.TemporaryFile(dir=text).close()
        except OSError as error:
            raise forms.ValidationError(
                f"SoilWeb cannot write to {text}: {error.strerror}."
            ) from None
        return text


class RestoreForm(Form):
    file = forms.FileField(
        label="Backup",
        help_text="The file may be up to 200 MB. For a larger one, run the command "
        "“soilweb restore”.",
    )
    token = TokenField()
