printWidth: 140
