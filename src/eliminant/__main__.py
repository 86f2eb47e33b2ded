from eliminant.cli.main import main

main()
