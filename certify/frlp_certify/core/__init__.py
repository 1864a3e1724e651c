"""What every proof uses: the certificate, the result, interval arithmetic and declared shapes."""
