from valys.cli import main

main()
