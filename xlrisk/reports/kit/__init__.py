"""What any report uses: workbooks, references, charts, styles, texts, shared sheets, and the writing of files."""
